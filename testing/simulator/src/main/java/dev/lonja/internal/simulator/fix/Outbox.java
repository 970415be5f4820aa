package dev.lonja.internal.simulator.fix;

import dev.lonja.internal.simulator.fix.Sequences.Sent;
import dev.lonja.internal.simulator.wire.Now;
import java.util.function.Consumer;

/** Numbers, addresses and frames what one session sends, and sends it again when asked. */
final class Outbox {
  private final Gateway<?> gateway;
  private final Dialect dialect;
  private final Now now;
  private final Consumer<byte[]> wire;
  private Sequences sequences = new Sequences();
  private Stamps stamps;
  private String address = "";
  private long lastSentNs;

  Outbox(Gateway<?> gateway, Now now, Consumer<byte[]> wire) {
    this.gateway = gateway;
    this.dialect = gateway.dialect();
    this.now = now;
    this.wire = wire;
    this.stamps = byVenueClock(Stamps.MILLISECONDS);
  }

  void addressTo(String compId, String subId) {
    Body header = new Body("").add(49, dialect.compId()).add(56, compId.isEmpty() ? "?" : compId);
    if (!dialect.subId().isEmpty()) {
      header.add(50, dialect.subId()).add(57, subId.isEmpty() ? "?" : subId);
    }
    address = header.fields();
  }

  Sequences sequences() {
    return sequences;
  }

  void sequences(Sequences stored) {
    sequences = stored;
  }

  Stamps stamps() {
    return stamps;
  }

  void stamps(Stamps newStamps) {
    stamps = byVenueClock(newStamps);
  }

  private Stamps byVenueClock(Stamps form) {
    return new Stamps(form.zone(), form.digits(), now.aheadNs());
  }

  long lastSentNs() {
    return lastSentNs;
  }

  /** Uses up a number, and returns the bytes without sending them. */
  byte[] number(Body body, boolean application) {
    String fields = body.fields();
    boolean kept = application && dialect.resends();
    long number = sequences.number(new Sent(body.type(), kept ? fields : "", now.ns(), kept));
    return frame(body.type(), number, body.sendingTimeNs(now.ns()), fields);
  }

  void write(byte[] message) {
    lastSentNs = now.ns();
    wire.accept(message);
  }

  /** Answers a ResendRequest; what is not sent again is covered by gap fills. */
  void resend(long first, long last, boolean fillOnly) {
    boolean newsOnly = gateway.plays(FixSessionReading.MARKET_DATA_GAP_FILLED);
    boolean keepsTime = gateway.plays(FixSessionReading.RESEND_KEEPS_SENDING_TIME);
    long unfilled = first;
    for (long number = first; number <= last && !fillOnly; number++) {
      Sent sent = sequences.resendable(number);
      if (sent != null && (!newsOnly || sent.type().equals("B"))) {
        fill(unfilled, number);
        long sendingNs = keepsTime ? sent.timeNs() : now.ns();
        String fields = duplicateOf(sent.timeNs()).fields() + sent.fields();
        write(frame(sent.type(), number, sendingNs, fields));
        unfilled = number + 1;
      }
    }
    fill(unfilled, last + 1);
  }

  private void fill(long from, long next) {
    if (from < next) {
      Body header =
          gateway.plays(FixSessionReading.GAP_FILL_WITHOUT_FIRST_TIME)
              ? new Body("").flag(43, true)
              : duplicateOf(now.ns());
      write(frame("4", from, now.ns(), header.flag(123, true).add(36, next).fields()));
    }
  }

  private Body duplicateOf(long originalNs) {
    return new Body("").flag(43, true).add(122, sendingTime(originalNs));
  }

  /** MEFFGate, the one venue that never resends, is known to write microseconds. */
  private String sendingTime(long timeNs) {
    String text = stamps.timestamp(timeNs);
    boolean whole = dialect.resends() && gateway.plays(FixSessionReading.SENDING_TIME_IN_SECONDS);
    return whole ? text.replaceFirst("\\.\\d+$", "") : text;
  }

  private byte[] frame(String type, long number, long sentNs, String fields) {
    String sent = new Body("").add(34, number).add(52, sendingTime(sentNs)).fields();
    return Framer.frame(dialect.beginString(), "35=" + type + Body.SOH + address + sent + fields);
  }
}
