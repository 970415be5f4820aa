package dev.lonja.internal.capture;

/**
 * Where in a file something is.
 *
 * @param unit {@code line} or {@code packet}
 * @param number counted from 1
 * @param message which of the messages on that line, counted from 1
 */
public record Place(String unit, long number, long message) {
  static Place line(long number, long message) {
    return new Place("line", number, message);
  }

  static Place packet(long number) {
    return new Place("packet", number, 1);
  }

  @Override
  public String toString() {
    return unit + " " + number + (message > 1 ? ", message " + message : "");
  }
}
