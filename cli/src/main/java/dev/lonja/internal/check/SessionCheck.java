package dev.lonja.internal.check;

import dev.lonja.internal.connector.Reach;
import dev.lonja.internal.engine.EngineConfig;
import dev.lonja.internal.engine.SourceConfig;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedBooks;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.feed.TradingCalendar;
import dev.lonja.internal.ingest.FeedWiring;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Tap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs a feed's own connector, with its stored state, up to its first data. It tries one logon and
 * no more, as refused ones can lock an account.
 */
final class SessionCheck implements Tap, FeedWiring.Consumer {
  private static final long POLL_MS = 20;

  /** How long it goes on after the first data, as one request may yet be refused. */
  private static final long LINGER_NS = Times.SECOND;

  private static final int MAX_WARNINGS = 16;

  private final FeedConfig feed;
  private final Reach reach;
  private final Consumer<Finding> out;

  // The loop writes these, and the caller's thread reads them, under this object's lock.
  private final FeedBooks books = new FeedBooks();
  private final Set<InstrumentId> defined = new HashSet<>();
  private final Set<InstrumentId> liveBooks = new HashSet<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  /** The check of each line has shown these already. */
  private final Set<String> bufferWarnings = new HashSet<>();

  private @Nullable FeedStatus status;
  private @Nullable FeedStatus ending;
  private @Nullable String loggedOnAt;
  private @Nullable String refusal;
  private @Nullable String delay;
  private boolean connected;
  private boolean sent;
  private int unreached;

  SessionCheck(FeedConfig feed, Consumer<Finding> out) {
    this.feed = feed;
    this.out = out;
    reach = feed.connector().reach();
  }

  /** Returns once the feed has logged out and saved its state. */
  void run(Loop loop, NameLookup names, StateStore state, Duration patience, boolean open)
      throws InterruptedException {
    EngineConfig engine = EngineConfig.of(List.of(SourceConfig.of(feed)));
    try (Aggregator aggregator =
        new Aggregator(loop, engine, new Hub(0, HubLimits.DEFAULT), this)) {
      aggregator.startFeed(feed.with(TradingCalendar.ALWAYS_OPEN), state, names, null, this);
      await(patience);
      conclude(open).forEach(out);
    }
  }

  @Override
  public synchronized void onInput(String name, FeedInput input, long nowNs) {
    connected |= input instanceof FeedInput.Connected;
    if (input instanceof FeedInput.Warning warning && warning.topic().equals("receive-buffer")) {
      bufferWarnings.add(warning.text());
    }
  }

  @Override
  public synchronized void onSent(String name, int link, byte[] bytes, long nowNs) {
    sent = true;
  }

  @Override
  public synchronized boolean maySend() {
    return ending == null;
  }

  @Override
  public synchronized void deliver(Batch batch) {
    for (Event event : books.eventsOf(batch)) {
      if (event instanceof FeedStatus next && ending == null) {
        onStatus(next);
      } else if (event instanceof Instrument definition) {
        defined.add(definition.instrument());
      } else if (event instanceof Book book && book.state() == Book.State.LIVE) {
        liveBooks.add(book.instrument());
      }
    }
  }

  private void onStatus(FeedStatus next) {
    FeedStatus before = status;
    status = next;
    next.warnings().stream().limit(MAX_WARNINGS - warnings.size()).forEach(warnings::add);
    Reason reason = next.reason();
    if (reason != null && reason.code() == Reason.Code.REQUEST_REFUSED) {
      refusal = reason.text();
    }
    switch (next.state()) {
      case CONNECTING -> {
        // After the start, a session gives a new reason in this state only to put its logon off.
        if (reach.hasSession()
            && before != null
            && reason != null
            && !reason.equals(before.reason())) {
          delay = reason.text();
        }
      }
      case RECOVERING, LIVE -> loggedOnAt = String.valueOf(next.endpoint());
      case DOWN -> {
        if (reason != null && reason.code() == Reason.Code.SHUTDOWN) {
          return; // The Logout is still to be sent.
        }
        ending = sent || ++unreached >= reach.peers().size() ? next : null;
      }
      case CLOSED, DISABLED -> ending = next;
    }
  }

  /** The time runs from the first connection, as the venue's rule may put that off. */
  private void await(Duration patience) throws InterruptedException {
    long leftNs = patience.toNanos();
    boolean delayTold = false;
    while (leftNs > 0) {
      long beforeNs = System.nanoTime();
      Thread.sleep(POLL_MS);
      synchronized (this) {
        if (ending != null) {
          return;
        }
        if (delay != null && !delayTold) {
          delayTold = true;
          out.accept(new Finding(Finding.Verdict.WAITING, "logon", delay, ""));
        }
        leftNs -= connected ? System.nanoTime() - beforeNs : 0;
        leftNs = hasData() ? Math.min(leftNs, LINGER_NS) : leftNs;
      }
    }
  }

  private boolean hasData() {
    return status != null && status.state() == FeedStatus.State.LIVE && !liveBooks.isEmpty();
  }

  private synchronized List<Finding> conclude(boolean open) {
    if (status != null && status.state() == FeedStatus.State.DISABLED) {
      String why = "an operator has stopped this feed: 'lonja feed' starts it again";
      return List.of(Finding.skipped(reach.hasSession() ? "logon" : "first data", why));
    }
    if (reach.hasSession() && loggedOnAt == null) {
      return List.of(refusedLogon());
    }
    List<Finding> findings = new ArrayList<>();
    if (reach.hasSession()) {
      findings.add(Finding.ok("logon", "gateway " + loggedOnAt));
      findings.add(subscription(open));
    }
    findings.add(firstData(open));
    warnings.stream()
        .filter(text -> !text.equals(refusal) && !bufferWarnings.contains(text))
        .forEach(text -> findings.add(Finding.warning("feed", text, "")));
    return findings;
  }

  private Finding refusedLogon() {
    FeedStatus last = ending;
    if (last == null || last.reason() == null) {
      return Finding.failed("logon", "no answer came in time", "try again with a longer --wait");
    }
    return Finding.failed(
        "logon",
        "gateway " + last.endpoint() + ": " + last.reason().text(),
        last.reason().code() == Reason.Code.LOGON_REFUSED
            ? "check username, password and the comp and sub ids, and that nobody else has this"
                + " login. Only one logon was tried: several refusals may lock the account"
            : "a gateway may ignore a Logon that it cannot place: check the comp and sub ids, the"
                + " port, and whether it needs a tls block");
  }

  private Finding subscription(boolean open) {
    String advice = "check what the feed selects, and that this login has the rights to it";
    if (refusal != null) {
      return Finding.failed("subscription", refusal, advice);
    }
    return defined.isEmpty() && liveBooks.isEmpty()
        ? Finding.silence("subscription", "no instrument came", advice, open)
        : Finding.ok("subscription", defined.size() + " instruments defined");
  }

  private Finding firstData(boolean open) {
    if (hasData()) {
      String example = Collections.min(liveBooks).toString();
      return Finding.ok("first data", liveBooks.size() + " live books, such as " + example);
    }
    FeedStatus last = status;
    String text =
        last == null || last.reason() == null
            ? "no book came"
            : "the feed is " + last.state() + ": " + last.reason().text();
    return Finding.silence(
        "first data",
        text,
        reach.hasSession()
            ? "try while the market trades, or with a longer --wait"
            : "check group, and that the catalog or the instruments file names the contracts",
        open);
  }
}
