package dev.lonja.internal.fix;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.Map;

/**
 * A feed's sequence numbers and the time of its last Logon, kept through a crash where the venue
 * needs that. A Logon numbered too low cannot be repaired, so our numbers are reserved on disk
 * ahead of use; the venue's number on disk may lag, which costs only a ResendRequest.
 */
final class SequenceNumbers {
  /** The highest number that can be set for our own messages, with room left to count on. */
  static final int MAX_OUTGOING = 2_000_000_000;

  private static final String DAY = "fix.day";
  private static final String OUTGOING = "fix.next-outgoing";
  private static final String INCOMING = "fix.next-incoming";
  private static final String LOGON = "fix.last-logon-ns";
  private static final int RESERVE = 1000;
  private static final long SAVE_INTERVAL_NS = 10 * Times.SECOND;

  /** The number that the venue's next message should have. */
  long nextIncoming;

  long lastLogonNs;

  private final FeedPort port;
  private final FixProtocol.Numbering numbering;
  private String day;
  private int nextOutgoing;
  private int reserved;
  private long savedIncoming;
  private long nextSaveNs;

  SequenceNumbers(FeedPort port, FixProtocol.Numbering numbering) {
    this.port = port;
    this.numbering = numbering;
    day = port.stored().getOrDefault(DAY, "");
    nextOutgoing = (int) Math.min(stored(port, OUTGOING), MAX_OUTGOING);
    nextIncoming = stored(port, INCOMING);
    lastLogonNs = stored(port, LOGON);
  }

  int nextOutgoing() {
    return nextOutgoing;
  }

  void advanceOutgoing(int next) {
    nextOutgoing = next;
    if (reserved - next < RESERVE / 2) {
      save(next + RESERVE);
    }
  }

  /** Starts again at 1 if the venue's numbers do so on a new day. */
  void enterDay(LocalDate today) {
    if (numbering == FixProtocol.Numbering.DAILY && !day.equals(today.toString())) {
      nextOutgoing = 1;
      nextIncoming = 1;
    }
    day = today.toString();
  }

  /** Gets ready for a Logon, and says whether that must wait for the disk. */
  boolean prepareLogon(long nowNs) {
    lastLogonNs = nowNs;
    if (!numbering.isStored()) {
      nextOutgoing = 1;
      nextIncoming = 1;
    }
    save(nextOutgoing + RESERVE);
    return numbering.isStored();
  }

  /** Sets either number, between connections; 0 leaves it. */
  void set(long outgoing, long incoming) {
    nextOutgoing = outgoing > 0 ? Math.toIntExact(outgoing) : nextOutgoing;
    nextIncoming = incoming > 0 ? incoming : nextIncoming;
    settle();
  }

  /** Gives back the reserve, once nothing more will be sent on a connection. */
  void settle() {
    save(nextOutgoing);
  }

  void saveIfDue(long nowNs) {
    if (nowNs >= nextSaveNs && nextIncoming != savedIncoming) {
      nextSaveNs = nowNs + SAVE_INTERVAL_NS;
      save(reserved);
    }
  }

  private void save(int outgoing) {
    reserved = outgoing;
    savedIncoming = nextIncoming;
    if (numbering.isStored()) {
      port.store(
          Map.of(
              DAY, day,
              OUTGOING, Integer.toString(outgoing),
              INCOMING, Long.toString(nextIncoming),
              LOGON, Long.toString(lastLogonNs)));
    }
  }

  private static long stored(FeedPort port, String key) {
    String text = port.stored().getOrDefault(key, "1");
    try {
      return Math.max(1, Long.parseLong(text));
    } catch (NumberFormatException e) {
      port.warn(key, "the stored " + key + " is '" + text + "', which is no number: using 1");
      return 1;
    }
  }
}
