package dev.lonja.internal.engine;

import dev.lonja.internal.bars.BarMaker;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.Publisher;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.FeedRig;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;

/** An engine on a virtual clock, with the feeds {@code intra} and {@code fix} on one market. */
final class EngineRig {
  static final String ID = "XEMD:IPC";
  static final List<SourceConfig> SOURCES =
      List.of(
          new SourceConfig("fix", "mexfix", "XEMD", 2, ZoneId.of("America/Mexico_City")),
          new SourceConfig("intra", "intra", "XEMD", 1, ZoneId.of("America/Mexico_City")));

  final List<Entry> published = new ArrayList<>();
  final Hub hub = new Hub(1, HubLimits.DEFAULT);
  final Engine engine;
  long heardNs;
  long lastHeardNs;
  long nowNs = Times.of(FeedRig.START);

  EngineRig() {
    this(EngineConfig.of(SOURCES));
  }

  EngineRig(EngineConfig config) {
    hub.addListener(published::add);
    Publisher out =
        new Publisher() {
          @Override
          public void publish(Event event, String source, long receivedNs) {
            hub.publish(event, source, receivedNs);
          }

          @Override
          public void setVenuePosition(String source, long session, long number) {
            hub.setVenuePosition(source, session, number);
          }

          @Override
          public void heard(String market, long untilNs, long lastNs, long timeNs) {
            heardNs = untilNs;
            lastHeardNs = lastNs;
          }
        };
    engine = new Engine(config, out, nowNs);
  }

  void send(String feed, Event... events) {
    nowNs += Times.MILLISECOND;
    engine.accept(new Batch(feed, nowNs, List.of(events)));
    engine.settle(nowNs);
  }

  void set(String feed, FeedStatus.State state) {
    send(feed, status(feed, state));
  }

  FeedStatus status(String feed, FeedStatus.State state) {
    Reason reason = state == FeedStatus.State.LIVE ? null : new Reason(Reason.Code.SILENCE, "why");
    return new FeedStatus(feed, feed, "XEMD", state, reason, null, nowNs, List.of());
  }

  void advance(Duration duration) {
    long endNs = nowNs + duration.toNanos();
    while (engine.nextWakeNs() <= endNs) {
      nowNs = Math.max(nowNs, engine.nextWakeNs());
      engine.settle(nowNs);
    }
    nowNs = endNs;
  }

  /** As {@code LIVE intra 5@100 | 1@101}. */
  String shown() {
    Entry entry = hub.topics().find(InstrumentId.parse(ID)).book();
    Book book = (Book) entry.event();
    return (book.state() + " " + entry.source() + " " + book.bids() + " | " + book.asks()).strip();
  }

  /** The bars of this length that the published events make. */
  List<Bar> bars(long intervalNs) {
    BarMaker maker = new BarMaker(intervalNs, Times.of(FeedRig.START), 100);
    published.forEach(entry -> maker.accept(entry.event(), entry.receivedNs()));
    List<Bar> bars = new ArrayList<>();
    maker.advance(Times.NEVER, bar -> bars.add((Bar) bar));
    return bars;
  }

  <E extends Event> List<E> all(Class<E> type) {
    return published.stream().map(Entry::event).filter(type::isInstance).map(type::cast).toList();
  }
}
