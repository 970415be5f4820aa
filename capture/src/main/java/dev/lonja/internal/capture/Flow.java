package dev.lonja.internal.capture;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedBooks;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Times;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One decoder, made to look like a feed that is always live. */
final class Flow {
  private static final int MAX_WARNINGS = 64;

  /** In the year 2200: a later time is a fault of the file, and dates cannot be made of it. */
  private static final long LATEST_NS = 7_258_118_400L * Times.SECOND;

  private final String name;
  private final String type;
  private final CaptureListener listener;
  private final Problems problems;
  private final Decoder decoder;
  private final FeedBooks books = new FeedBooks();
  private final Batch batch;
  private Place place = Place.line(1, 1);
  private long timeNs;
  private boolean reported;
  private boolean announced;

  Flow(
      String name,
      Venue venue,
      Decoder.Options options,
      CaptureListener listener,
      Problems problems) {
    this.name = name;
    batch = new Batch(name);
    this.type = venue.type();
    this.listener = listener;
    this.problems = problems;
    decoder = venue.decoder(options, new Sink());
  }

  /** Decodes one message. If its fault has been reported already, a refusal is not. */
  void decode(byte[] message, Place at, long recordedNs, boolean faultReported) {
    long receivedNs = recordedNs > 0 && recordedNs < LATEST_NS ? recordedNs : Times.NONE;
    place = at;
    timeNs = receivedNs;
    reported = faultReported;
    decoder.decode(message, receivedNs);
    flush();
  }

  /** The recording has ended. */
  void finish() {
    decoder.finish();
    flush();
  }

  private void flush() {
    if (batch.size() > 0) {
      listener.onBatch(new CapturedBatch(name, timeNs, books.eventsOf(batch)));
      batch.begin(timeNs);
    }
  }

  private static @Nullable String marketOf(Event event) {
    InstrumentId instrument = event.instrument();
    if (instrument != null) {
      return instrument.market();
    } else if (event instanceof Session session) {
      return session.market();
    } else if (event instanceof News news) {
      return news.market();
    }
    return event instanceof Gap gap ? gap.market() : null;
  }

  private final class Sink implements EventSink {
    private final Counters counters = new Counters();
    private final LruMap<String, String> warnings = new LruMap<>(MAX_WARNINGS, text -> {});

    /** Whatever comes before the first event of a market has nothing to act on, and is dropped. */
    @Override
    public void publish(Event event) {
      if (announce(announced ? null : marketOf(event))) {
        batch.add(event instanceof News news ? news.reworded(problems::mask) : event);
      }
    }

    @Override
    public void publishBook(
        InstrumentId id,
        @Nullable BookSide bids,
        @Nullable BookSide asks,
        @Nullable Reason doubt,
        long venueNs) {
      announce(id.market());
      batch.addBook(id, bids, asks, doubt, venueNs);
    }

    /** Says that the feed is live as soon as its market is known, and returns whether it has. */
    private boolean announce(@Nullable String market) {
      if (!announced && market != null) {
        announced = true;
        batch.add(
            new FeedStatus(
                name, type, market, FeedStatus.State.LIVE, null, null, timeNs, List.of()));
      }
      return announced;
    }

    @Override
    public void refuse(String why) {
      if (!reported) {
        problems.error(place, why);
      }
    }

    @Override
    public void warn(String topic, String text) {
      if (!text.equals(warnings.get(topic))) {
        warnings.put(topic, text);
        problems.warning(place, text);
      }
    }

    @Override
    public void clearWarning(String topic) {
      warnings.remove(topic);
    }

    @Override
    public void count(Rule rule) {
      counters.rules().count(rule);
    }

    @Override
    public Counter counter(String counterName) {
      return counters.named(counterName);
    }
  }
}
