package dev.lonja.internal.console;

import dev.lonja.internal.access.AccessLog;
import dev.lonja.internal.access.Gate;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.SubscriberLoop;
import dev.lonja.internal.http.Exchange;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.monitor.Monitor;
import dev.lonja.internal.monitor.Sample;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.server.WebSite;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;

/** Serves the console's files, and its one WebSocket to each open page. */
public final class Console implements WebSite {
  /** The entry for {@code ServiceLoader}. */
  public static final class Maker implements WebSite.Factory {
    @Override
    public WebSite create(Parts parts) {
      return new Console(parts);
    }
  }

  private static final int MAX_PAGES = 100;
  private static final long POLL_NS = 10 * Times.MILLISECOND;

  /** A new page is not given a sample older than this, as it would take it for the present. */
  private static final long FRESH_NS = 2 * Times.SECOND;

  final Aggregator aggregator;
  final Monitor monitor;
  final Past past;
  final TradeList tape;

  /** It follows the log on the HTTP port's thread, so a page costs the core thread nothing. */
  final SubscriberLoop subscribers;

  final Gate gate;
  final AccessLog log;

  /** The HTTP port's, which owns all that the console holds. */
  final Executor thread;

  final Set<Page> pages = new LinkedHashSet<>();
  final Overview overview = new Overview();
  final Levers levers = new Levers();

  private final Assets assets = new Assets();

  private Console(Parts parts) {
    aggregator = parts.aggregator();
    monitor = parts.monitor();
    past = new Past(parts.journal());
    tape = new TradeList(monitor.log().facts(), Times.of(Instant.now()));
    subscribers = aggregator.runSubscribersOn(parts.thread());
    subscribers.pollEvery(POLL_NS);
    gate = parts.gate();
    log = parts.log();
    thread = parts.thread();
    monitor.addListener(this::onSample);
    gate.onChange(() -> thread.execute(() -> List.copyOf(pages).forEach(Page::recheck)));
  }

  /** Shows buttons that break things. Only the demo has any. Safe on any thread. */
  public void offer(List<Lever> buttons) {
    thread.execute(() -> levers.set(buttons));
  }

  @Override
  public void close() {
    past.close();
  }

  @Override
  public void serve(Exchange exchange) {
    if (exchange.path().equals("/console/socket")) {
      exchange.upgrade(new Page(this));
    } else {
      assets.serve(exchange);
    }
  }

  void join(Page page) {
    if (monitor.silentNs() > FRESH_NS) {
      throw new Refusal(Refusal.Kind.UNAVAILABLE, "its event loop does not answer");
    }
    if (pages.size() == MAX_PAGES) {
      throw new Refusal(Refusal.Kind.LIMIT, MAX_PAGES + " consoles are open: close one");
    }
    pages.add(page);
  }

  /** A page takes these as proof of life, so a stalled loop soon makes it show all as stale. */
  private void onSample(Sample sample) {
    overview.update(sample);
    List.copyOf(pages).forEach(Page::onSample);
  }
}
