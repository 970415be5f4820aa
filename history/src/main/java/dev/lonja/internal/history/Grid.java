package dev.lonja.internal.history;

import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.cross.Formula;
import dev.lonja.internal.cross.Scope;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.InstrumentId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The state of some instruments at each point of a grid of times. */
public final class Grid<T> {
  private static final long MAX_POINTS = 10_000_000;

  /** A turn ends once its points hold so many instruments. */
  private static final int INSTRUMENTS_PER_TURN = 256;

  /** What an instrument's state takes as objects, in all the turns that may wait to be sent. */
  private static final int WAITING_INSTRUMENT_BYTES = 10 << 10;

  /**
   * What a grid is asked for. The range is half-open.
   *
   * @param toNs 0 for the present
   */
  public record Request(
      Selection selection,
      Map<InstrumentId, Formula> formulas,
      long fromNs,
      long toNs,
      long intervalNs) {}

  /** Makes what is sent for one point. */
  public interface PointMaker<T> {
    T make(Hub hub, List<Topic> topics, long timeNs);
  }

  final long toNs;

  private final Request request;
  private final Moment moment;
  private final PointMaker<T> maker;
  private final Charge charge;
  private long nextNs;
  private @Nullable Hub definedOn;
  private List<Topic> defined = List.of();

  Grid(Request request, long horizonNs, Moment moment, Charge charge, PointMaker<T> maker) {
    this.request = request;
    this.moment = moment;
    this.charge = charge;
    this.maker = maker;
    nextNs = request.fromNs;
    toNs = request.toNs == 0 ? horizonNs : Math.min(request.toNs, horizonNs);
    if (request.intervalNs == 0) {
      throw new Refusal(
          Refusal.Kind.INVALID, "interval_ms is missing: say how far apart the points are");
    }
    if ((toNs - nextNs - 1) / request.intervalNs >= MAX_POINTS) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "a grid has at most 10,000,000 points: shorten the range, or lengthen the interval");
    }
  }

  Turn<T> next() {
    List<T> points = new ArrayList<>();
    for (int size = 0; nextNs < toNs && size < INSTRUMENTS_PER_TURN; nextNs += request.intervalNs) {
      Hub hub = moment.moveTo(nextNs);
      if (hub == null) {
        break;
      }
      List<Topic> topics = new ArrayList<>(hub.topics().matching(request.selection));
      topics.addAll(definedOn(hub));
      topics.sort(Comparator.comparing(Topic::id));
      points.add(maker.make(hub, topics, nextNs));
      size += 4 + topics.size();
      charge.set((long) (INSTRUMENTS_PER_TURN / 2 + topics.size()) * WAITING_INSTRUMENT_BYTES);
    }
    return nextNs < toNs ? Turn.of(points) : Turn.last(points);
  }

  private List<Topic> definedOn(Hub hub) {
    if (!request.formulas.isEmpty() && !hub.equals(definedOn)) {
      Scope scope = Cross.on(hub).newScope();
      scope.define(request.formulas, request.selection.rights(), nextNs);
      definedOn = hub;
      defined = scope.topics();
    }
    return defined;
  }
}
