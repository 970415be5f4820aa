package dev.lonja.internal.console;

import dev.lonja.internal.bars.BarMaker;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Times;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The one instrument that a page has open. Its chart is made at once from the tape, and again when
 * the journal has been read for the time before that.
 */
final class Detail {
  private static final int DEPTH = 20;

  /** About what a chart holds, once it keeps all the trades that it may. */
  private static final int CHART_BYTES = 4 << 20;

  private static final Set<EventType> TYPES =
      Set.of(
          EventType.INSTRUMENT,
          EventType.BOOK,
          EventType.STATISTICS,
          EventType.STATUS,
          EventType.SESSION,
          EventType.TRADE,
          EventType.FEED);

  private final Console console;
  private final Wire wire;
  private final String view;
  private final Chart.Plan plan;
  private final Watch watch;
  private @Nullable Chart chart;
  private volatile boolean stopped;

  /** The number of the last fact that came from the tape, which the stream may bring again. */
  private long tapedSeq;

  Detail(
      Console console,
      Wire wire,
      String view,
      Chart.Plan plan,
      Rights rights,
      MemoryBudget.Account page) {
    if (!BarMaker.isInterval(plan.barNs())) {
      throw Page.notUnderstood();
    }
    this.console = console;
    this.wire = wire;
    this.view = view;
    this.plan = plan;
    Selection one = Selection.of(List.of(plan.id().toString()), List.of()).seenBy(rights);
    page.requireRoom(CHART_BYTES, "another chart");
    watch = new Watch(console, wire, page.openAnother(), this::onFrame);
    watch.account().add(CHART_BYTES);
    watch.follow(one, TYPES, DEPTH);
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
    Chart current = chart != null ? chart : begin();
    List<Entry> states = new ArrayList<>();
    for (Entry entry : frame) {
      // A symbol with a * in it is taken for a glob, and brings others too.
      boolean ours = entry.market().isEmpty() || TradeList.concerns(entry, plan.id());
      if (ours && (!entry.isFact() || entry.seq() > tapedSeq)) {
        current.add(entry);
      }
      boolean isSession = entry.event().type() == EventType.SESSION;
      if (isSession || (!entry.isFact() && plan.id().equals(entry.event().instrument()))) {
        states.add(entry);
      }
    }
    states.addAll(current.takeChanges());
    send(states, false);
  }

  /** The tape is read once the stream has begun, so that nothing falls between the two. */
  private Chart begin() {
    long nowNs = Times.of(Instant.now());
    long tapedNs = console.tape.sinceNs(nowNs);
    long fromNs = nowNs - Chart.BARS * plan.barNs();
    if (fromNs < tapedNs) {
      console.past.read(
          plan, fromNs, tapedNs, () -> !stopped, past -> wire.post(() -> onPast(past, tapedNs)));
    }
    return goOnFrom(new Chart(plan, tapedNs), tapedNs);
  }

  private void onPast(Chart past, long untilNs) {
    if (!stopped) {
      send(goOnFrom(past, untilNs).takeChanges(), true);
    }
  }

  private Chart goOnFrom(Chart start, long fromNs) {
    tapedSeq = console.tape.read(plan.id(), fromNs, start::add);
    chart = start;
    return start;
  }

  /** With {@code anew}, the page first forgets its trades and candles. */
  private void send(List<Entry> entries, boolean anew) {
    List<?> events = entries.stream().map(entry -> Watch.fieldsOf(entry, DEPTH)).toList();
    wire.send(Map.of("type", "detail", "view", view, "anew", anew, "events", events));
  }
}
