package dev.lonja.internal.codec;

/** Bytes that no writer of this version could have written. */
public final class MalformedException extends RuntimeException {
  public MalformedException(String message) {
    super(message);
  }
}
