package dev.lonja.internal.codec;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.InstrumentId;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes entries for an {@link EventReader} that is given all of them, in order. It remembers each
 * instrument that it has met, so a stream without end begins anew now and then. One thread owns it.
 */
public final class EventWriter {

  private final Track noInstrument = new Track(0, null);
  private final Map<InstrumentId, Track> tracks = new HashMap<>();
  private final BodyWriter body = new BodyWriter();
  private long seq;
  private long receivedNs;

  public void write(ByteWriter out, Entry entry) {
    Event event = entry.event();
    Track track = trackOf(event.instrument(), out);
    int head =
        Layout.TYPES.indexOf(event.type())
            | (entry.seq() != seq + 1 ? Layout.SEQ_SKIPS : 0)
            | (entry.receivedNs() != receivedNs ? Layout.TIME_MOVES : 0)
            | (!entry.source().equals(track.source) ? Layout.SOURCE_CHANGES : 0)
            | (entry.sizeScale() != track.sizeScale ? Layout.SCALE_CHANGES : 0);
    ByteWriter bytes = body.write(event, track);
    int source = (head & Layout.SOURCE_CHANGES) != 0 ? body.numberOf(entry.source()) : 0;
    body.drainNewWords(out);

    out.u8(head);
    out.unsigned(track.number);
    if ((head & Layout.SEQ_SKIPS) != 0) {
      out.signed(entry.seq() - seq);
    }
    if ((head & Layout.TIME_MOVES) != 0) {
      out.signed(entry.receivedNs() - receivedNs);
    }
    if ((head & Layout.SOURCE_CHANGES) != 0) {
      BodyWriter.word(out, source, entry.source());
      track.source = entry.source();
    }
    if ((head & Layout.SCALE_CHANGES) != 0) {
      out.unsigned(entry.sizeScale());
      track.sizeScale = entry.sizeScale();
    }
    out.unsigned(bytes.length());
    out.raw(bytes.array(), bytes.length());
    seq = entry.seq();
    receivedNs = entry.receivedNs();
  }

  private Track trackOf(@Nullable InstrumentId id, ByteWriter out) {
    Track track = id == null ? noInstrument : tracks.get(id);
    if (track == null) {
      track = new Track(tracks.size() + 1, id);
      tracks.put(id, track);
      out.u8(Layout.NEW_INSTRUMENT);
      out.text(String.valueOf(id));
    }
    return track;
  }
}
