package dev.lonja.internal.console;

import dev.lonja.internal.bars.BarMaker;
import dev.lonja.internal.hub.Entry;
import dev.lonja.internal.hub.Rights;
import dev.lonja.internal.hub.Selection;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.monitor.Tape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The one instrument that a page has open: its state, its trades and its candles. */
final class Detail {
  private static final int DEPTH = 20;
  private static final int PAST_TRADES = 100;
  private static final int PAST_BARS = 500;
  private static final int CORRECTABLE_TRADES = 10_000;
  private static final Set<EventType> TYPES =
      Set.of(
          EventType.INSTRUMENT,
          EventType.BOOK,
          EventType.STATISTICS,
          EventType.STATUS,
          EventType.TRADE,
          EventType.FEED);

  private final Wire wire;
  private final String view;
  private final InstrumentId id;
  private final Tape tape;
  private final Watch watch;
  private final BarMaker bars;
  private boolean begun;
  private boolean stopped;
  private int sizeScale;

  /** The number of the last fact that came from the tape, which the stream may bring again. */
  private long pastSeq;

  Detail(Console console, Wire wire, String view, InstrumentId id, long barNs, Rights rights) {
    if (!BarMaker.isInterval(barNs)) {
      throw Page.notUnderstood();
    }
    this.wire = wire;
    this.view = view;
    this.id = id;
    tape = console.monitor.tape();
    bars = new BarMaker(barNs, tape.sinceNs(), CORRECTABLE_TRADES);
    watch = new Watch(console.aggregator, wire, this::onFrame);
    watch.follow(Selection.of(List.of(id.toString()), List.of()).seenBy(rights), TYPES, DEPTH);
  }

  void wake() {
    watch.wake();
  }

  void stop() {
    stopped = true;
    watch.stop();
  }

  private void onFrame(List<Entry> frame) {
    if (stopped) {
      return;
    }
    List<Entry> shown = new ArrayList<>();
    // The tape is read once the stream has begun, so that nothing falls between the two.
    if (!begun) {
      begun = true;
      List<Entry> past = tape.of(id);
      past.forEach(this::count);
      pastSeq = past.isEmpty() ? 0 : past.get(past.size() - 1).seq();
      shown.addAll(last(PAST_TRADES, past));
    }
    for (Entry entry : frame) {
      InstrumentId subject = entry.event().instrument();
      // A symbol with a * in it is taken for a glob, and brings others too.
      if ((subject == null || subject.equals(id)) && (!entry.isFact() || entry.seq() > pastSeq)) {
        count(entry);
        shown.add(entry);
      }
    }
    List<Entry> changedBars = new ArrayList<>();
    bars.advance(
        Times.NEVER,
        event -> {
          if (event instanceof Bar) {
            changedBars.add(new Entry(event, "", 0, Times.NONE, sizeScale));
          }
        });
    shown.addAll(last(PAST_BARS, changedBars));
    List<?> events = shown.stream().map(entry -> Watch.fieldsOf(entry, DEPTH)).toList();
    wire.send(Map.of("type", "detail", "view", view, "events", events));
  }

  private void count(Entry entry) {
    sizeScale = entry.event() instanceof Trade ? entry.sizeScale() : sizeScale;
    bars.accept(entry.event(), entry.receivedNs());
  }

  private static List<Entry> last(int most, List<Entry> entries) {
    return entries.subList(Math.max(0, entries.size() - most), entries.size());
  }
}
