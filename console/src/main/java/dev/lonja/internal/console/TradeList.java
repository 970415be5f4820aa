package dev.lonja.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.FactRing;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.records.EventRecord;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * One instrument's latest trades, cancellations and gaps, as the log's ring of facts holds them.
 */
final class TradeList {
  private static final Reason FORGOTTEN =
      new Reason(Reason.Code.LIMIT, "the server let them go while the console read them");

  private final FactRing facts;
  private final long startedNs;

  /** The ring holds nothing from before the server's start. */
  TradeList(FactRing facts, long startedNs) {
    this.facts = facts;
    this.startedNs = startedNs;
  }

  /** From when it holds everything. A full ring's oldest part does not count, as it soon goes. */
  long sinceNs(long nowNs) {
    long forgottenNs = facts.forgottenNs();
    return forgottenNs < startedNs
        ? startedNs
        : forgottenNs + 1 + Math.max(0, nowNs - forgottenNs) / 64;
  }

  /**
   * Gives those that were received from a time on, oldest first, with a gap for any that are gone.
   *
   * @return the number of the last fact that was looked at, or 0
   */
  long read(InstrumentId id, long fromNs, Consumer<Entry> action) {
    byte[] subject = id.toString().getBytes(UTF_8);
    EventRecord record = new EventRecord();
    long lastSeq = 0;
    long position = -1;
    long end = facts.end();
    while (position < end) {
      if (!facts.readHead(position, record) || !facts.readRest(position, record)) {
        position = facts.first();
        long goneNs = facts.forgottenNs();
        if (goneNs >= fromNs) {
          action.accept(
              new Entry(Gap.of(id, FORGOTTEN, fromNs, goneNs, Sizes.NONE), "", 0, goneNs, 0));
        }
        continue;
      }
      position += record.length();
      lastSeq = record.seq();
      if (record.isShared() && record.receivedNs() >= fromNs && isCharted(record, id, subject)) {
        action.accept(Entry.of(record));
      }
    }
    return lastSeq;
  }

  /** Whether an entry is of the instrument, or of its whole market. */
  static boolean concerns(Entry entry, InstrumentId id) {
    InstrumentId subject = entry.event().instrument();
    return subject != null ? subject.equals(id) : entry.market().equals(id.market());
  }

  private static boolean isCharted(EventRecord record, InstrumentId id, byte[] subject) {
    EventType type = record.type();
    int from = record.subjectOffset();
    return type == EventType.GAP
        ? concerns(Entry.of(record), id)
        : (type == EventType.TRADE || type == EventType.TRADE_CANCEL)
            && Arrays.equals(
                record.bytes(), from, from + record.subjectLength(), subject, 0, subject.length);
  }
}
