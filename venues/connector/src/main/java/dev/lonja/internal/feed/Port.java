package dev.lonja.internal.feed;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.LogonSpacing;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.settings.Endpoint;
import java.util.List;
import java.util.Map;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/** Gathers what a connector publishes during one input, and keeps track of its links and timer. */
final class Port implements FeedPort {
  private static final String REFUSED = "refused";
  private static final long REFUSAL_WARNING_INTERVAL_NS = Times.SECOND;

  final FeedHealth health;
  final StoredState state;
  final Lateness lateness;

  /** Null unless an earlier run is known of. */
  @Nullable Downtime downtime;

  private final FeedConfig config;
  private final FeedHost host;
  private final Counters counters;
  private final IntArrayList links = new IntArrayList();
  private final Outbox outbox;
  private Batch batch;
  private int lastLink;
  private long nowNs;
  private long wakeNs = Times.NEVER;
  private long nextRefusalWarningNs;
  private boolean sawData;
  private boolean wasLive;

  Port(FeedConfig config, FeedHost host, Counters counters, Map<String, String> stored) {
    this.config = config;
    this.host = host;
    this.counters = counters;
    batch = new Batch(config.name());
    outbox = new Outbox(config.name(), host);
    health = new FeedHealth(config);
    state = new StoredState(host);
    state.load(stored);
    lateness =
        new Lateness(config.lateness(), new BestOffset(state, config.identity().zone()), this);
    counters.named(Counter.MESSAGES);
    counters.named(Counter.BAD_MESSAGES);
    counters.named(Counter.GAPS);
    counters.rules().declare(Lateness.LATE_DATA);
  }

  void begin(long timeNs) {
    nowNs = timeNs;
    sawData = false;
    batch.begin(timeNs);
  }

  /** Whether market data was published since {@link #begin}. */
  boolean sawData() {
    return sawData;
  }

  void publishHealth() {
    FeedStatus status = health.takeChange(nowNs);
    if (status != null) {
      batch.add(status);
    }
  }

  /** Delivers what the input gave rise to, or a slice of it. The last input delivers everything. */
  void flush(boolean mayBeLast) {
    batch = outbox.deliver(batch, mayBeLast);
    if (outbox.hasWaiting()) {
      wakeAt(nowNs);
    }
  }

  void timerFired() {
    wakeNs = Times.NEVER;
  }

  boolean isOpen(int link) {
    return links.containsInt(link);
  }

  /** Forgets a link that has ended by itself, and says whether it was open. */
  boolean forget(int link) {
    return links.removeInt(link);
  }

  boolean hasLinks() {
    return !links.isEmpty();
  }

  void closeAll() {
    List.copyOf(links).forEach(this::close);
  }

  @Override
  public void publish(Event event) {
    sawData |=
        switch (event.type()) {
          case NEWS -> {
            addFact(((News) event).reworded(config::mask));
            yield false;
          }
          case TRADE, TRADE_CANCEL, RFQ -> {
            addFact(event);
            yield true;
          }
          case GAP, BOOKS_VOIDED, SESSION, PUBLISHED_EARLIER -> {
            batch.add(masked(event));
            yield false;
          }
          case STATISTICS, STATUS, INSTRUMENT, TRADE_RECAP -> {
            batch.add(event);
            yield true;
          }
          case BOOK, FEED, BAR ->
              throw new IllegalArgumentException(
                  "a connector cannot publish " + event.type() + " as an object");
        };
  }

  @Override
  public void publishBook(
      InstrumentId id,
      @Nullable BookSide bids,
      @Nullable BookSide asks,
      @Nullable Reason doubt,
      long timeNs) {
    sawData = true;
    batch.addBook(id, bids, asks, doubt == null ? null : health.safe(doubt), timeNs);
  }

  @Override
  public void setPosition(long session, long number) {
    batch.setPosition(session, number);
  }

  @Override
  public void refuse(String why) {
    counters.named(Counter.BAD_MESSAGES).increment();
    if (nowNs >= nextRefusalWarningNs) {
      nextRefusalWarningNs = nowNs + REFUSAL_WARNING_INTERVAL_NS;
      warn(REFUSED, "last message refused: " + why);
    }
  }

  @Override
  public void warn(String topic, String text) {
    health.warn(topic, text);
    publishHealth();
  }

  @Override
  public void clearWarning(String topic) {
    warn(topic, "");
  }

  @Override
  public void count(Rule rule) {
    counters.rules().count(rule);
  }

  @Override
  public void onSendingTime(long venueNs) {
    lateness.onSendingTime(venueNs, nowNs);
    if (downtime != null) {
      downtime.onSendingTime(venueNs, nowNs);
    }
    showLateness();
  }

  @Override
  public void onAnswer(long askedNs, long venueNs) {
    lateness.onAnswer(askedNs, venueNs, nowNs);
    showLateness();
  }

  @Override
  public boolean isLate() {
    return lateness.isLate();
  }

  @Override
  public Counter counter(String name) {
    return counters.named(name);
  }

  @Override
  public void report(
      FeedStatus.State feedState, @Nullable Reason reason, @Nullable String endpoint) {
    health.report(feedState, reason, endpoint);
    wasLive |= feedState == FeedStatus.State.LIVE && !lateness.isLate();
    publishHealth();
    if (downtime != null && feedState == FeedStatus.State.LIVE) {
      Gap lost = downtime.onLive(config.market(), nowNs);
      if (lost != null) {
        batch.add(lost);
      }
    }
  }

  @Override
  public int connect(Endpoint endpoint, @Nullable Tls tls) {
    links.addInt(++lastLink);
    counters.named("connections").increment();
    host.connect(lastLink, endpoint, tls);
    return lastLink;
  }

  @Override
  public int connectInTurn(Endpoint endpoint, String user) {
    links.addInt(++lastLink);
    counters.named("connections").increment();
    host.connectInTurn(lastLink, endpoint, user);
    return lastLink;
  }

  @Override
  public int connectSpaced(Endpoint endpoint, @Nullable Tls tls, LogonSpacing spacing) {
    links.addInt(++lastLink);
    counters.named("connections").increment();
    host.connectSpaced(lastLink, endpoint, tls, spacing);
    return lastLink;
  }

  @Override
  public int listen(UdpLine line) {
    links.addInt(++lastLink);
    host.listen(lastLink, line);
    return lastLink;
  }

  @Override
  public void send(int link, byte[] bytes) {
    if (isOpen(link)) {
      host.send(link, bytes);
    }
  }

  @Override
  public void close(int link) {
    if (forget(link)) {
      host.close(link);
    }
  }

  @Override
  public void wakeAt(long timeNs) {
    if (timeNs < wakeNs) {
      wakeNs = timeNs;
      host.wakeAt(timeNs);
    }
  }

  @Override
  public Map<String, String> stored() {
    return state.entries();
  }

  @Override
  public void store(Map<String, String> entries) {
    state.store(entries);
  }

  private void showLateness() {
    if (health.setLateness(lateness.verdict())) {
      publishHealth();
    }
  }

  private void addFact(Event fact) {
    Event wanted = downtime == null ? fact : downtime.sift(fact);
    if (!wasLive && wanted instanceof Trade trade) {
      // The engine learns a venue's clock from live data, of which there has been none yet.
      batch.add(trade.withClockOffset(lateness.clockOffsetNs(nowNs)));
    } else if (wanted != null) {
      batch.add(wanted);
    }
  }

  private Event masked(Event event) {
    if (event instanceof BooksVoided voided) {
      return new BooksVoided(health.safe(voided.reason()));
    }
    if (!(event instanceof Gap gap)) {
      return event;
    }
    return new Gap(
        gap.market(),
        gap.instrument(),
        health.safe(gap.reason()),
        gap.fromNs(),
        gap.toNs(),
        gap.missedVolume(),
        gap.missedEvents());
  }
}
