package dev.lonja.internal.fanout;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.FactRing;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.records.EventRecord;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The facts that a stream has missed since its cursor: those in the ring of facts, and some others.
 */
final class MissedFacts {
  private final FactRing ring;
  private final @Nullable Cursor cursor;
  private final boolean ownCursor;
  private final ArrayDeque<Entry> others;
  private final long end;
  private long position;

  /**
   * Takes the facts that are in the ring now.
   *
   * @param cursor null if no fact of the ring is to be sent
   * @param others bars and gaps, in the order of their numbers
   */
  MissedFacts(FactRing ring, @Nullable Cursor cursor, long epoch, List<Entry> others) {
    this.ring = ring;
    this.cursor = cursor;
    this.others = new ArrayDeque<>(others);
    ownCursor = cursor != null && cursor.epoch() == epoch;
    end = ring.end();
    position = cursor == null ? end : ownCursor ? ring.seek(cursor.seq()) : ring.first();
  }

  boolean hasMore() {
    return position < end || !others.isEmpty();
  }

  /** Looks at one more fact, and adds the fact to the frame if the stream wants it. */
  void step(Change change, StreamReader stream, Frame frame) {
    EventRecord record = frame.next();
    if (position < end && !ring.readHead(position, record)) {
      skipForgotten(change, stream, frame);
    } else if (position >= end || (!others.isEmpty() && others.element().seq() < record.seq())) {
      Entry other = others.remove();
      if (other.seq() > stream.position.seq) {
        stream.add(frame, frame.next(other), other.seq());
      }
    } else if (!FactRing.isCounted(record)
        || !isMissed(record)
        || !change.interest.wantsOld(record)) {
      position += record.length();
    } else if (ring.readRest(position, record)) {
      position += record.length();
      if (record.seq() > stream.position.seq) {
        stream.add(frame, record, record.seq());
      }
    }
  }

  /** Another server's cursor brings the facts from a little before its time. */
  private boolean isMissed(EventRecord fact) {
    Cursor from = requireNonNull(cursor);
    return ownCursor
        ? fact.seq() > from.seq()
        : fact.receivedNs() >= from.elsewhereFromNs(from.outages().isEmpty() ? "" : fact.market());
  }

  private void skipForgotten(Change change, StreamReader stream, Frame frame) {
    Cursor from = requireNonNull(cursor);
    position = ring.first();
    long seq = Math.min(ring.forgottenSeq(), change.gapSeq());
    long fromNs =
        from.outages().keySet().stream()
            .mapToLong(from::elsewhereFromNs)
            .reduce(from.elsewhereFromNs(), Math::min);
    if (ownCursor ? seq > from.seq() : ring.forgottenNs() >= fromNs) {
      stream.addGap(frame, seq, fromNs, ring.forgottenNs(), Sizes.NONE);
    }
  }
}
