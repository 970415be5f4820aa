package dev.lonja.internal.journal;

import dev.lonja.internal.codec.ByteWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Blanks a link that is not FIX: the login that it sends, and the answer, which may be an echo. All
 * that comes after the next request is market data, and stays as it is.
 */
final class BinaryRedactor implements PasswordRedactor.LinkRedactor {
  private final Passwords passwords;

  /** The end of the answer so far, while a login is the last thing sent. */
  private byte @Nullable [] answer;

  BinaryRedactor(Passwords passwords) {
    this.passwords = passwords;
  }

  @Override
  public byte[] sent(byte[] message) {
    byte[] starred = passwords.starred(message);
    answer = Arrays.equals(starred, message) ? null : new byte[0];
    return starred;
  }

  @Override
  public void received(ByteWriter read) {
    if (answer != null) {
      int before = answer.length;
      byte[] both =
          ByteBuffer.allocate(before + read.length())
              .put(answer)
              .put(read.array(), 0, read.length())
              .array();
      answer =
          Arrays.copyOfRange(both, Math.max(0, both.length - passwords.longest()), both.length);
      System.arraycopy(passwords.starred(both), before, read.array(), 0, read.length());
    }
  }
}
