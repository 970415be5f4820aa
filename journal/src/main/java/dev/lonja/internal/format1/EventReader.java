package dev.lonja.internal.format1;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.MalformedException;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.InstrumentId;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads one section of events, from a checkpoint on. One thread owns it. */
final class EventReader {
  private final List<Track> tracks = new ArrayList<>(List.of(new Track(null)));
  private final Predicate<InstrumentId> wanted;
  private final Map<String, InstrumentId> ids;
  private final BodyReader body = new BodyReader();
  private long seq;
  private long receivedNs;

  /**
   * A reader that passes over other instruments' events, at a fraction of the cost.
   *
   * @param ids those to use again, by their text; it adds to them
   */
  EventReader(Predicate<InstrumentId> wanted, Map<String, InstrumentId> ids) {
    this.wanted = wanted;
    this.ids = ids;
  }

  /**
   * The next entry, or null if it was passed over.
   *
   * @throws MalformedException after which nothing more can be read
   */
  @Nullable Entry read(ByteReader in) {
    try {
      return readRecord(in, skipDefinitions(in));
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new MalformedException("a value makes no sense: " + e.getMessage());
    }
  }

  private int skipDefinitions(ByteReader in) {
    while (true) {
      int head = in.u8();
      if (head == Layout.NEW_WORD) {
        body.learn(in.text());
      } else if (head == Layout.NEW_INSTRUMENT) {
        InstrumentId id = ids.computeIfAbsent(in.text(), ByteReader::id);
        Track track = new Track(id);
        track.wanted = wanted.test(id);
        tracks.add(track);
      } else {
        return head;
      }
    }
  }

  private @Nullable Entry readRecord(ByteReader in, int head) {
    if ((head & Layout.TYPE_BITS) >= Layout.TYPES.size()) {
      throw new MalformedException("a record is of no known type");
    }
    Track track = tracks.get(in.upTo(tracks.size() - 1));
    seq += (head & Layout.SEQ_SKIPS) != 0 ? in.signed() : 1;
    receivedNs += (head & Layout.TIME_MOVES) != 0 ? in.signed() : 0;
    if ((head & Layout.SOURCE_CHANGES) != 0) {
      track.source = body.word(in);
    }
    if ((head & Layout.SCALE_CHANGES) != 0) {
      track.sizeScale = in.upTo(Integer.MAX_VALUE);
    }
    int end = in.count() + in.position();
    if (!track.wanted) {
      in.skip(end - in.position());
      return null;
    }
    Event event = body.read(in, Layout.TYPES.get(head & Layout.TYPE_BITS), track);
    if (in.position() != end) {
      throw new MalformedException("a record is not as long as it says");
    }
    return new Entry(event, track.source, seq, receivedNs, track.sizeScale);
  }
}
