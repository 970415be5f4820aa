package dev.lonja.internal.bars;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.RecentFacts;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The bars of one interval on a hub: their maker, their readers, and the latest of them. */
final class Series {
  /** How many trades can still be cancelled, and how many bars wait for those who resume. */
  private static final int KEPT = 16_384;

  private static final int SLICE = 1024;
  private static final Reason NOT_YET_HEARD = new Reason(Reason.Code.CONNECTING, "starting");
  private static final Reason ENDED = new Reason(Reason.Code.NOT_RECORDED, "the range ends");
  private static final Reason NOT_KEPT =
      new Reason(Reason.Code.CURSOR_EXPIRED, "the bars since the cursor are not all kept");

  final long intervalNs;
  final BarMaker maker;
  final Set<Subscriber> readers = new HashSet<>();

  /** It is charged to the caller that first asked for the interval. */
  final MemoryBudget.Account account;

  /** The last time at which it had a reader. */
  long readNs;

  private final Hub hub;

  private final long sinceNs;
  private final ArrayDeque<Entry> recent = new ArrayDeque<>();

  /** Only where they are not 0. A bar may come after the hub has forgotten its instrument. */
  private final Map<InstrumentId, Integer> sizeScales = new HashMap<>();

  private long forgottenSeq;
  private long forgottenNs = Long.MIN_VALUE;

  /** Begins with the facts that the hub still holds, so that the bars under way are whole. */
  Series(Hub hub, long intervalNs, long beginsNs, long nowNs, MemoryBudget.Account account) {
    this.account = account;
    this.hub = hub;
    this.intervalNs = intervalNs;
    RecentFacts facts = hub.recentFacts();
    sinceNs = Math.max(beginsNs, facts.forgottenNs() + 1);
    maker = new BarMaker(intervalNs, sinceNs, KEPT);
    facts
        .heardSinceNs()
        .forEach(
            (market, heardNs) -> {
              if (heardNs != Times.NEVER) {
                maker.accept(
                    Gap.ofMarket(market, NOT_YET_HEARD, Times.NONE, heardNs - 1, Sizes.NONE),
                    nowNs);
              }
            });
    // Bars enter the same ring, so the facts are read before any bar is published.
    List<Entry> held = new ArrayList<>();
    facts.forEach(held::add);
    for (Entry fact : held) {
      catchUp(fact.receivedNs());
      accept(fact);
    }
    List<Entry> feeds = new ArrayList<>();
    hub.forEachMarketState(feeds::add);
    feeds.forEach(this::accept);
    catchUp(nowNs);
    forgottenSeq = hub.seq();
  }

  void accept(Entry entry) {
    InstrumentId id = entry.event().instrument();
    if (entry.sizeScale() != 0 && id != null && entry.isFact()) {
      sizeScales.put(id, entry.sizeScale());
    }
    maker.accept(entry.event(), entry.receivedNs());
  }

  void advance(long nowNs) {
    if (maker.nextDueNs() <= nowNs) {
      maker.advance(nowNs, SLICE, event -> publish(event, nowNs));
    }
  }

  /** Publishes a slice of the bars under way as incomplete, and says whether more are left. */
  boolean finishAt(long endNs) {
    maker.accept(Gap.ofMarket("", ENDED, endNs, Times.NEVER / 2, Sizes.NONE), endNs - 1);
    maker.advance(Times.NEVER, SLICE, event -> publish(event, endNs - 1));
    return maker.nextDueNs() != Times.NEVER;
  }

  /** The bars since a cursor, and then a gap if those are not all. */
  List<Entry> since(Cursor cursor, long nowNs) {
    boolean ours = cursor.epoch() == hub.epoch();
    boolean exact = ours && cursor.seq() >= forgottenSeq;
    long fromNs = cursor.elsewhereFromNs();
    List<Entry> missed = new ArrayList<>();
    for (Entry bar : recent) {
      boolean unsent = !ours || bar.seq() > cursor.seq();
      if (unsent && (exact || bar.receivedNs() >= cursor.elsewhereFromNs(bar.market()))) {
        missed.add(bar);
      }
    }
    long firstStartNs = fromNs - Math.floorMod(fromNs, intervalNs);
    if (ours ? !exact : fromNs <= forgottenNs || firstStartNs < sinceNs) {
      missed.add(hub.numbered(Gap.ofMarket("", NOT_KEPT, firstStartNs, nowNs, Sizes.NONE), nowNs));
    }
    return missed;
  }

  void catchUp(long untilNs) {
    while (maker.nextDueNs() <= untilNs) {
      advance(untilNs);
    }
  }

  private void publish(Event event, long nowNs) {
    int sizeScale = sizeScales.getOrDefault(event.instrument(), 0);
    recent.add(hub.publishBar(event, intervalNs, sizeScale, nowNs));
    if (recent.size() > KEPT) {
      Entry oldest = recent.remove();
      forgottenSeq = oldest.seq();
      forgottenNs = Math.max(forgottenNs, oldest.receivedNs());
    }
  }
}
