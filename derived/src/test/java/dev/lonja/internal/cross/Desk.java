package dev.lonja.internal.cross;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.testkit.Events;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A hub with configured cross-market instruments, fed by hand. */
final class Desk {
  static final long NOW = Times.startOf(Events.DAY, ZoneOffset.UTC);
  static final Reason LOST = new Reason(Reason.Code.DISCONNECTED, "lost");

  final Hub hub = new Hub(1, HubLimits.DEFAULT);
  private int streams;

  /** A stream's end, which insists after each frame that no book is live on a part that is not. */
  static final class Screen implements Outlet {
    final Map<InstrumentId, Book> books = new HashMap<>();
    final List<Event> events = new ArrayList<>();
    Subscriber subscriber;
    Refusal failure;
    int frames = Integer.MAX_VALUE;
    int eventsWhenSynced = -1;
    private long lastSeq;

    @Override
    public boolean isReady() {
      return frames > 0;
    }

    @Override
    public void send(Frame frame) {
      frames--;
      for (int i = 0; i < frame.size(); i++) {
        if (frame.seq(i) <= lastSeq) {
          throw new AssertionError(frame.seq(i) + " after " + lastSeq);
        }
        lastSeq = frame.seq(i);
        events.add(frame.entry(i).event());
        if (frame.entry(i).event() instanceof Book book) {
          books.put(book.instrument(), book);
          requireNoneRestsOn(book);
        }
      }
      eventsWhenSynced = frame.synced() != null ? events.size() : eventsWhenSynced;
    }

    @Override
    public void fail(Refusal why) {
      failure = why;
    }

    /** Checked at each event, since a frame may end after any. */
    private void requireNoneRestsOn(Book book) {
      for (Book other : book.state() == Book.State.LIVE ? List.<Book>of() : books.values()) {
        if (other.composition() != null) {
          for (Composition.Part part : other.composition().parts()) {
            if (part.instrument().equals(book.instrument()) && part.state() == Book.State.LIVE) {
              throw new AssertionError(other + " still rests on " + book);
            }
          }
        }
      }
    }
  }

  /** The text is the content of the {@code cross} block. */
  Desk(String cross) {
    Cross.configure(hub, config("cross {\n" + cross + "\n}"), NOW);
  }

  Desk(CrossConfig config) {
    Cross.configure(hub, config, NOW);
  }

  static CrossConfig config(String hocon) {
    Settings lonja = Settings.of(ConfigFactory.parseString(hocon).root(), Path.of(""));
    CrossConfig config = CrossConfig.read(lonja, Map.of());
    lonja.refuseUnknownKeys();
    return config;
  }

  static InstrumentId id(String text) {
    return InstrumentId.parse(text);
  }

  static InstrumentBuilder future(String id) {
    return Instrument.builder(id(id)).kind(Instrument.Kind.FUTURE);
  }

  static Book in(Book book, Book.State state, Phase phase) {
    Reason reason = state == Book.State.LIVE ? null : LOST;
    return new Book(book.instrument(), book.bids(), book.asks(), state, reason, phase, 0);
  }

  Desk send(Event... events) {
    for (Event event : events) {
      hub.publish(event, "feed", NOW);
    }
    return this;
  }

  Desk live(String id, String sides) {
    return send(in(Events.book(id, sides), Book.State.LIVE, Phase.TRADING));
  }

  Desk stale(String id) {
    return send(in(book(id), Book.State.STALE, Phase.TRADING));
  }

  Book book(String id) {
    Entry entry = hub.topics().find(id(id)).book();
    return (Book) entry.event();
  }

  Instrument definition(String id) {
    return hub.topics().find(id(id)).instrument();
  }

  /** As {@code LIVE 5@100 | 1@101}, or with the reason in place of the levels if there are none. */
  String shown(String id) {
    Book book = book(id);
    boolean bare = book.reason() != null && book.bids().depth() + book.asks().depth() == 0;
    return (book.state() + " " + (bare ? book.reason() : book.bids() + " | " + book.asks()))
        .strip();
  }

  Screen open(Subscription subscription, Map<InstrumentId, Formula> own) {
    Screen screen = new Screen();
    Scope scope = Cross.on(hub).newScope();
    scope.define(own, Rights.ALL, NOW);
    screen.subscriber = hub.subscribe("s" + streams++, subscription, new byte[0], screen, NOW);
    scope.giveTo(screen.subscriber);
    flush(NOW);
    return screen;
  }

  void flush(long nowNs) {
    do {
      hub.flush(nowNs);
    } while (hub.hasWork());
  }
}
