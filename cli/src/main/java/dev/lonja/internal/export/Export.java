package dev.lonja.internal.export;

import dev.lonja.client.LonjaClient;
import dev.lonja.client.Subscription;
import dev.lonja.internal.fanout.Glob;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.Event;
import dev.lonja.v1.EventType;
import dev.lonja.v1.InstrumentState;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.ReasonCode;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.Unmatched;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/**
 * Reads one table from a server into a sheet. Trades and bars are read twice, first for the few
 * that were changed later, so that each is one row and nothing else need be remembered.
 */
public final class Export {
  private static final Duration POLL = Duration.ofSeconds(1);

  /**
   * What came of it.
   *
   * @param gaps how many touched the range
   * @param unmatched the ids and globs that nothing in it matches
   */
  public record Outcome(long rows, long gaps, List<String> unmatched) {}

  private final LonjaClient client;
  private final Dataset dataset;
  private final SubscribeRequest request;
  private final Sheet sheet;
  private final DoubleConsumer progress;
  private final Gaps gaps = new Gaps();
  private final Map<String, Long> cancelledNs = new HashMap<>();

  /** By bar, how many corrections are still to come. */
  private final Map<String, Integer> corrections = new HashMap<>();

  private final List<Unmatched> unmatched = new ArrayList<>();
  private long timeNs;
  private long rows;

  /**
   * An export that has yet to begin.
   *
   * @param range all but the types of event, with both its times given
   * @param progress is told what share is done, often
   */
  public Export(
      LonjaClient client,
      Dataset dataset,
      SubscribeRequest range,
      Sheet sheet,
      DoubleConsumer progress) {
    this.client = client;
    this.dataset = dataset;
    this.sheet = sheet;
    this.progress = progress;
    request =
        range.toBuilder()
            .addTypes(dataset.type)
            .addTypes(EventType.EVENT_TYPE_GAP)
            .setDepth(dataset == Dataset.TOP ? 1 : range.getDepth())
            .build();
    timeNs = range.getFromNs();
  }

  /** A row for each event. */
  public Outcome everyEvent() {
    boolean twice = dataset == Dataset.TRADES || dataset == Dataset.BARS;
    if (twice) {
      read(request, this::noteChange, share -> progress.accept(share / 2));
    }
    read(request, this::write, share -> progress.accept(twice ? (1 + share) / 2 : share));
    return new Outcome(rows, gaps.count(), strangers());
  }

  /** A row for each instrument at each point of a grid. */
  public Outcome sampled(int intervalMs) {
    ArrayDeque<Event> coming = new ArrayDeque<>();
    read(
        request.toBuilder().clearTypes().addTypes(EventType.EVENT_TYPE_GAP).build(),
        coming::add,
        share -> progress.accept(0));
    client.sample(
        SampleRequest.newBuilder()
            .addAllInstruments(request.getInstrumentsList())
            .addAllMarkets(request.getMarketsList())
            .setDepth(request.getDepth())
            .setFromNs(request.getFromNs())
            .setToNs(request.getToNs())
            .setIntervalMs(intervalMs)
            .build(),
        point -> {
          timeNs = point.getTimeNs();
          while (!coming.isEmpty() && coming.element().getReceiveTimeNs() <= timeNs) {
            gaps.add(coming.remove());
          }
          for (InstrumentState state : point.getInstrumentsList()) {
            unmatched.removeIf(pattern -> matches(pattern, state.getInstrument()));
            if (state.getBook().getBook().getReason().getCode()
                == ReasonCode.REASON_CODE_NOT_RECORDED) {
              gaps.touch(state.getInstrument());
            }
            write(dataset == Dataset.STATISTICS ? state.getStatistics() : state.getBook());
          }
          progress.accept(shareAt(timeNs));
        });
    return new Outcome(rows, gaps.count(), strangers());
  }

  private void read(SubscribeRequest asked, Consumer<Event> action, DoubleConsumer share) {
    unmatched.clear();
    long reachedNs = asked.getFromNs();
    try (Subscription events = client.subscribe(asked)) {
      for (boolean finished = false; !finished; ) {
        SubscribeResponse response =
            events.poll(POLL).orElse(SubscribeResponse.getDefaultInstance());
        if (events.outage().isPresent()) {
          throw events.outage().get().asRuntimeException();
        }
        unmatched.addAll(response.getUnmatchedList());
        for (Event event : response.getEventsList()) {
          if (!unmatched.isEmpty()) {
            unmatched.removeIf(pattern -> matches(pattern, event.getInstrument()));
          }
          reachedNs = Math.max(reachedNs, event.getReceiveTimeNs());
          action.accept(event);
        }
        share.accept(shareAt(reachedNs));
        finished = response.getFinished();
      }
    }
  }

  /** An instrument that was listed within the range, and has no row, is no stranger. */
  private List<String> strangers() {
    List<String> patterns = new ArrayList<>(unmatched.stream().map(Unmatched::getPattern).toList());
    if (!patterns.isEmpty()) {
      ListInstrumentsRequest atEnd =
          ListInstrumentsRequest.newBuilder()
              .addAllInstruments(patterns)
              .setAtNs(request.getToNs() - 1)
              .build();
      client
          .instruments(atEnd)
          .forEach(known -> patterns.removeIf(pattern -> Glob.matches(pattern, known.getId())));
    }
    return patterns;
  }

  private void noteChange(Event event) {
    if (event.hasTradeCancel()) {
      cancelledNs.putIfAbsent(event.getTradeCancel().getId(), event.getReceiveTimeNs());
    } else if (!event.getTrade().getCorrects().isEmpty()) {
      cancelledNs.putIfAbsent(event.getTrade().getCorrects(), event.getReceiveTimeNs());
    } else if (event.getBar().getCorrected()) {
      corrections.merge(keyOfBar(event), 1, Integer::sum);
    }
  }

  private void write(Event event) {
    if (event.hasGap()) {
      gaps.add(event);
      return;
    }
    if (event.getInstrument().isEmpty() || event.hasTradeCancel() || isReplaced(event)) {
      return;
    }
    timeNs = Math.max(timeNs, event.getReceiveTimeNs());
    boolean afterGap = gaps.take(event.getInstrument());
    long endedNs = cancelledNs.getOrDefault(event.getTrade().getId(), Times.NONE);
    int levels = event.getBook().getBidsCount() + event.getBook().getAsksCount();
    try {
      for (int place = 0; place == 0 || (dataset == Dataset.DEPTH && place < levels); place++) {
        sheet.add(new Row(event, timeNs, afterGap, endedNs, place));
        rows++;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Events' numbers cannot tell: they shift if the oldest segment goes between the two reads. */
  private boolean isReplaced(Event event) {
    if (event.getBar().getCorrected()) {
      corrections.computeIfPresent(keyOfBar(event), (key, left) -> left > 1 ? left - 1 : null);
    }
    return event.hasBar() && corrections.containsKey(keyOfBar(event));
  }

  private double shareAt(long reachedNs) {
    long lengthNs = Math.max(1, request.getToNs() - request.getFromNs());
    return (double) (reachedNs - request.getFromNs()) / (double) lengthNs;
  }

  private static String keyOfBar(Event event) {
    return event.getBar().getStartNs() + event.getInstrument();
  }

  private static boolean matches(Unmatched unmatched, String instrument) {
    return Glob.matches(unmatched.getPattern(), instrument);
  }
}
