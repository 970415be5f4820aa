package dev.lonja.internal.simulator.fix;

import dev.lonja.internal.simulator.market.Prices;

/** The type and the fields of an outgoing message, without header or trailer. */
public final class Body {
  static final char SOH = '\u0001';

  private final String type;
  private final StringBuilder fields = new StringBuilder(128);
  private long sendingTimeNs;

  /** Starts a message of a type, such as {@code W}. */
  public Body(String type) {
    this.type = type;
  }

  /** Adds a field. */
  public Body add(int tag, String value) {
    fields.append(tag).append('=').append(value).append(SOH);
    return this;
  }

  /** Adds a whole number. */
  public Body add(int tag, long value) {
    fields.append(tag).append('=').append(value).append(SOH);
    return this;
  }

  /** Adds Y or N. */
  public Body flag(int tag, boolean value) {
    return add(tag, value ? "Y" : "N");
  }

  /** Adds a price given in units of 10^-9. */
  public Body price(int tag, long price) {
    return add(tag, Prices.text(price));
  }

  /** Gives the message an earlier SendingTime (52) than the time at which it is sent. */
  public Body sentAt(long timeNs) {
    sendingTimeNs = timeNs;
    return this;
  }

  /** The time to write in tag 52 if the message is sent now. */
  long sendingTimeNs(long nowNs) {
    return sendingTimeNs == 0 ? nowNs : sendingTimeNs;
  }

  /** Adds the fields of another body. */
  Body addAll(Body other) {
    fields.append(other.fields);
    return this;
  }

  String type() {
    return type;
  }

  String fields() {
    return fields.toString();
  }
}
