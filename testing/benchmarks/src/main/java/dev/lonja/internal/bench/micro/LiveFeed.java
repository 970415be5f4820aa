package dev.lonja.internal.bench.micro;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.bench.load.LoadMarket;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.Feed;
import dev.lonja.internal.feed.FeedBooks;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedHost;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The {@link Feed} that {@code serve} would run, logged on, with a tape for its socket. */
final class LiveFeed implements FeedHost {
  private static final int LINK = 1;

  private final Protocol protocol;
  private final RecordedReads tape;
  private final Feed feed;
  private final Queue<FeedInput> pending = new ArrayDeque<>();
  private long nowNs = Times.of(RecordedReads.TIME);
  private Batch delivered = new Batch("");
  private final FeedBooks books = new FeedBooks();
  private boolean keepsBooks = true;
  private long events;
  private long reads;

  LiveFeed(Protocol protocol, RecordedReads tape) throws IOException {
    this.protocol = protocol;
    this.tape = tape;
    feed = new Feed(configure(protocol), this, new Counters(), Map.of());
    accept(new FeedInput.Start());
    tape.opening.forEach(read -> accept(new FeedInput.Received(LINK, read)));
    nowNs += 2 * Times.SECOND; // MEFFGate's snapshot is over once it has gone quiet.
    accept(new FeedInput.Timer());
    events = 0;
  }

  /** Decodes the tape's next read, and may apply its updates to the books. */
  Batch next(boolean toBooks) {
    keepsBooks = toBooks;
    byte[] read = tape.read();
    feed.onReceived(LINK, read, read.length, nowNs);
    tape.advance();
    reads++;
    return delivered;
  }

  /** Throws unless each message gave one event, and one more lap leaves live books of the truth. */
  void check() {
    while (!tape.isAtStart()) {
      next(true);
    }
    for (int lap = 0; lap < 2; lap += tape.isAtStart() ? 1 : 0) {
      next(true);
    }
    Map<String, Book> left = new HashMap<>();
    books.all().forEach(book -> left.put(book.instrument().toString(), book.toBook()));
    if (events != reads * RecordedReads.MESSAGES_PER_READ) {
      throw new IllegalStateException(events + " events came of " + reads + " reads");
    }
    for (int instrument = 0; instrument < RecordedReads.INSTRUMENTS; instrument++) {
      Book book = left.remove(protocol.id(instrument));
      if (book != null
          && (book.state() != Book.State.LIVE || digest(book) != tape.market.digest(instrument))) {
        throw new IllegalStateException("a book is wrong: " + book);
      }
    }
    if (!left.isEmpty()) {
      throw new IllegalStateException("books came under wrong ids: " + left.keySet());
    }
  }

  @Override
  public void connect(int link, Endpoint endpoint, @Nullable Tls tls) {
    pending.add(new FeedInput.Connected(link));
  }

  @Override
  public void listen(int link, UdpLine line) {
    pending.add(new FeedInput.Connected(link));
  }

  @Override
  public void send(int link, byte[] bytes) {}

  @Override
  public void close(int link) {}

  @Override
  public void wakeAt(long timeNs) {}

  @Override
  public void save(Map<String, String> state) {
    pending.add(new FeedInput.Saved());
  }

  @Override
  public void deliver(Batch batch) {
    delivered = batch;
    events += batch.size();
    for (int i = 0; keepsBooks && i < batch.size(); i++) {
      books.apply(batch.get(i));
    }
  }

  private void accept(FeedInput input) {
    for (FeedInput next = input; next != null; next = pending.poll()) {
      feed.accept(next, nowNs);
    }
  }

  private static FeedConfig configure(Protocol protocol) throws IOException {
    Path folder = Files.createTempDirectory("lonja-bench");
    try {
      LoadMarket.writeInstrumentsFile(folder, RecordedReads.INSTRUMENTS);
      Settings keys = Settings.of(ConfigFactory.parseString(protocol.feed(1)).root(), folder);
      return FeedConfig.read(protocol.type(), keys, Venue.installed());
    } finally {
      Files.deleteIfExists(folder.resolve(LoadMarket.INSTRUMENTS_FILE));
      Files.delete(folder);
    }
  }

  private static long digest(Book book) {
    long digest = 0;
    for (Levels side : List.of(book.bids(), book.asks())) {
      for (int level = 0; level < side.depth(); level++) {
        digest = LoadMarket.digest(digest, side.price(level), side.size(level));
      }
    }
    return digest;
  }
}
