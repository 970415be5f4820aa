package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import java.util.List;

/** What the state of a feed or an instrument becomes while nothing is recorded. */
final class Unrecorded {
  private Unrecorded() {}

  /** Publishes a topic's feed as down, or its book as stale. */
  static void publish(Hub hub, Topic topic, Reason reason, long nowNs) {
    Entry entry = topic.isInstrument() ? topic.book() : topic.definition();
    if (entry != null && entry.event() instanceof FeedStatus feed) {
      hub.publish(down(feed, reason, nowNs), entry.source(), nowNs);
    } else if (entry != null && entry.event() instanceof Book book) {
      hub.publish(stale(book, reason), entry.source(), nowNs);
    }
  }

  private static Book stale(Book book, Reason reason) {
    Composition composition = book.composition();
    if (composition != null) {
      composition =
          new Composition(composition.parts().stream().map(part -> stale(part, reason)).toList());
    }
    return new Book(
        book.instrument(),
        book.bids(),
        book.asks(),
        Book.State.STALE,
        reason,
        book.phase(),
        book.timeNs(),
        book.crossed(),
        composition);
  }

  private static Composition.Part stale(Composition.Part part, Reason reason) {
    return new Composition.Part(
        part.instrument(), Book.State.STALE, reason, part.phase(), part.bids(), part.asks());
  }

  private static FeedStatus down(FeedStatus feed, Reason reason, long sinceNs) {
    return new FeedStatus(
        feed.feed(),
        feed.venueType(),
        feed.market(),
        FeedStatus.State.DOWN,
        reason,
        null,
        sinceNs,
        List.of());
  }
}
