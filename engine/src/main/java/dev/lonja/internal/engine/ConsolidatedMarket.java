package dev.lonja.internal.engine;

import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.log.Publisher;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.PublishedEarlier;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One market: its sources, its instruments and its trading day. */
final class ConsolidatedMarket {
  private static final long AUDIT_INTERVAL_NS = Times.SECOND;

  /** How long a renewed source is live before what it has not mentioned is taken from it. */
  private static final long LEFTOVERS_NS = 30 * Times.SECOND;

  /** The best priority first; among equals, the first in the configuration. */
  final List<Source> sources = new ArrayList<>();

  final SourceChoice choice;
  final WatchQueue watches;
  final RootRules roots;
  final TradeAccounts trades;
  final Publisher out;
  final String mic;
  final ConsolidatedInstruments contracts = new ConsolidatedInstruments();
  final Sweep sweep = new Sweep(contracts);

  /** Rises with each change of sources or day, which each instrument must catch up with. */
  int revision;

  private final SourceAudit audit = new SourceAudit(contracts);
  private ZoneId zone;
  private final Lookahead lookahead = new Lookahead();
  private int sourcesMade;
  private LocalDate day;
  private long dayEndsNs;
  private long nextChoiceNs = Times.NEVER;
  private long nextAuditNs = Times.NEVER;

  /** When a source was last heard while it served. */
  private long servedNs = Times.NONE;

  /** It has no source until it is given some by {@link #rank}. */
  ConsolidatedMarket(String mic, ZoneId zone, EngineConfig config, Publisher out, long nowNs) {
    this.mic = mic;
    this.zone = zone;
    this.out = out;
    choice = new SourceChoice(config);
    watches = new WatchQueue(config);
    trades = new TradeAccounts(mic, sources, choice, out);
    roots = config.roots();
    day = Times.dateIn(zone, nowNs);
  }

  /** Has the other sources give up their instruments, and says whether there are any such. */
  boolean keepOnly(List<SourceConfig> wanted) {
    for (Source source : sources) {
      source.isLeaving = wanted.stream().noneMatch(source::answersTo);
      if (source.isLeaving) {
        choice.pinned = choice.pinned == source ? null : choice.pinned;
        revise();
      }
    }
    return sources.stream().anyMatch(source -> source.isLeaving);
  }

  /** Removes the sources that are leaving. The others keep their ranks until {@link #rank}. */
  void dropLeaving(long nowNs) {
    List<Source> gone = sources.stream().filter(source -> source.isLeaving).toList();
    if (!gone.isEmpty()) {
      while (sweep.hasWork()) {
        work(nowNs);
      }
      trades.handover.giveUp(nowNs);
      sources.removeAll(gone);
      reportProgress(nowNs);
      gone.forEach(source -> out.publish(source.lastWord(nowNs), source.name(), nowNs));
    }
  }

  /** Puts the sources in this order, and makes those that are new. */
  void rank(List<SourceConfig> wanted, long nowNs) {
    List<Source> before = List.copyOf(sources);
    sources.clear();
    for (SourceConfig config : wanted) {
      Source source =
          before.stream()
              .filter(s -> s.answersTo(config))
              .findAny()
              .orElseGet(() -> new Source(config, 1L << (sourcesMade++ % (Long.SIZE - 1)), nowNs));
      source.rank = sources.size();
      sources.add(source);
    }
    zone = sources.get(0).config.zone();
    dayEndsNs = Times.startOf(day.plusDays(1), zone);
    nextAuditNs = sources.size() > 1 ? Math.min(nextAuditNs, nowNs) : nextAuditNs;
    audit.restart();
    if (!before.isEmpty()) {
      revise();
      reconsiderAll(nowNs);
    }
    reportProgress(nowNs);
  }

  private void revise() {
    revision++;
    sweep.restart();
  }

  private void dropLeftovers(long nowNs) {
    for (Source source : sources) {
      if (nowNs >= leftoversEndNs(source)) {
        source.hasLeftovers = false;
        revise();
      }
    }
  }

  private static long leftoversEndNs(Source source) {
    return source.hasLeftovers && source.isLive()
        ? source.liveSinceNs() + LEFTOVERS_NS
        : Times.NEVER;
  }

  void accept(Batch batch, Source source) {
    long nowNs = batch.receivedNs();
    if (nowNs >= dayEndsNs) {
      beginDay(nowNs);
    }
    boolean heard = false;
    long bookNs = Times.NONE;
    for (int i = 0; i < batch.size(); i++) {
      if (i % Lookahead.ITEMS == 0 && batch.size() > i + 1) {
        lookahead.fetch(batch, i, contracts, out);
      }
      Batch.Item item = batch.get(i);
      out.setVenuePosition(source.name(), item.session(), item.number());
      Event event = item.event();
      if (event == null) {
        contractOf(item.instrument(), source, nowNs).onBook(item, source, nowNs);
        heard = true;
        bookNs = Math.max(bookNs, item.timeNs());
      } else if (event.instrument() != null) {
        acceptFor(event.instrument(), event, source, nowNs);
        heard |= event.type() == EventType.TRADE || event.type() == EventType.TRADE_RECAP;
      } else {
        acceptForMarket(event, source, nowNs);
      }
    }
    watches.trim();
    if (heard) {
      source.onData(bookNs, nowNs);
    }
    trades.flush(nowNs);
    out.setVenuePosition(source.name(), 0, 0);
    reportProgress(nowNs);
  }

  void onTime(long nowNs) {
    if (nowNs >= dayEndsNs) {
      beginDay(nowNs);
    }
    if (nowNs >= nextChoiceNs) {
      dropLeftovers(nowNs);
      reconsiderAll(nowNs);
    }
    watches.onTime(nowNs);
    trades.onTime(nowNs);
    trades.flush(nowNs);
    if (nowNs >= nextAuditNs) {
      audit(nowNs);
    }
  }

  private void audit(long nowNs) {
    if (audit.work(nowNs)) {
      nextAuditNs = nowNs + AUDIT_INTERVAL_NS;
      for (Source source : sources) {
        if (!source.isLeaving && source.setFindings(audit.findings(source, nowNs))) {
          out.publish(source.status(), source.name(), nowNs);
        }
      }
      audit.restart();
    }
  }

  long nextWakeNs() {
    return Math.min(
        Math.min(dayEndsNs, trades.nextWakeNs()),
        Math.min(Math.min(nextChoiceNs, watches.nextWakeNs()), nextAuditNs));
  }

  LocalDate day() {
    return day;
  }

  void work(long nowNs) {
    sweep.work(nowNs);
    compact();
    trades.flush(nowNs);
    reportProgress(nowNs);
  }

  void finish(long nowNs) {
    for (int i = 0; i < contracts.places(); i++) {
      contracts.at(i).finish(nowNs);
    }
  }

  private void compact() {
    if (!sweep.hasWork() && contracts.compact()) {
      audit.restart();
    }
  }

  /** Has every instrument's source and state looked at again, a slice at a time. */
  void reconsiderAll(long nowNs) {
    sweep.restart();
    nextChoiceNs = Times.NEVER;
    for (int i = 0; i < sources.size(); i++) {
      nextChoiceNs = Math.min(nextChoiceNs, leftoversEndNs(sources.get(i)));
    }
    for (int i = 0; sources.size() > 1 && i < sources.size(); i++) {
      nextChoiceNs = Math.min(nextChoiceNs, choice.nextChangeNs(sources.get(i), nowNs));
    }
  }

  /** A market has got as far as the least of the sources that serve it; with none, as any has. */
  private void reportProgress(long nowNs) {
    long servingNs = Times.NEVER;
    long anyNs = sources.isEmpty() ? Times.NEVER : Times.NONE;
    boolean served = false;
    for (int i = 0; i < sources.size(); i++) {
      Source source = sources.get(i);
      anyNs = Math.max(anyNs, source.wholeUntilNs());
      if (source.chosenFor > 0 || trades.handover.waitsFor(source)) {
        served = true;
        servingNs = Math.min(servingNs, source.wholeUntilNs());
        servedNs = Math.max(servedNs, source.workedNs());
      }
    }
    long wholeNs = served ? servingNs : anyNs;
    out.heard(mic, wholeNs, Math.max(wholeNs, servedNs), nowNs);
  }

  /** Whether a live source of the same type and better priority says all that this one does. */
  boolean hasBetterTwin(Source source) {
    return sources.subList(0, source.rank).stream()
        .anyMatch(other -> other.isLive() && other.config.type().equals(source.config.type()));
  }

  private @Nullable ConsolidatedInstrument find(InstrumentId id, long nowNs) {
    ConsolidatedInstrument contract = contracts.find(id);
    return contract != null && contract.catchUp(nowNs) ? contract : null;
  }

  private ConsolidatedInstrument contractOf(InstrumentId id, Source source, long nowNs) {
    ConsolidatedInstrument contract = find(id, nowNs);
    if (contract == null) {
      compact();
      contract = new ConsolidatedInstrument(id, this, source);
      contracts.add(contract);
    }
    return contract;
  }

  private void acceptFor(InstrumentId id, Event event, Source source, long nowNs) {
    boolean ends = event instanceof Instrument sent && sent.listing() != Instrument.Listing.LISTED;
    if (!ends || find(id, nowNs) != null) {
      contractOf(id, source, nowNs).accept(event, source, nowNs);
    }
  }

  private void acceptForMarket(Event event, Source source, long nowNs) {
    boolean isPassedOn =
        switch (event.type()) {
          case FEED -> {
            onFeed((FeedStatus) event, source, nowNs);
            yield false;
          }
          case BOOKS_VOIDED -> {
            source.voidBooks(((BooksVoided) event).reason());
            reconsiderAll(nowNs);
            yield false;
          }
          case SESSION -> {
            source.hasSentSession = true;
            yield sources.subList(0, source.rank).stream()
                .noneMatch(s -> s.isLive() && s.hasSentSession);
          }
          case PUBLISHED_EARLIER -> {
            trades.registry.addEarlier(((PublishedEarlier) event).keys());
            yield false;
          }
          case GAP -> {
            onGap((Gap) event, source, nowNs);
            yield false;
          }
          case NEWS, RFQ -> !hasBetterTwin(source);
          case INSTRUMENT, BOOK, STATISTICS, STATUS, TRADE, TRADE_RECAP, TRADE_CANCEL, BAR ->
              throw new IllegalArgumentException("misplaced: " + event.type());
        };
    if (isPassedOn) {
      out.publish(event, source.name(), nowNs);
    }
  }

  private void onFeed(FeedStatus status, Source source, long nowNs) {
    boolean neverLive = source.firstLiveNs() == Times.NEVER;
    boolean affectsBooks = source.update(status, nowNs);
    out.publish(source.status(), source.name(), nowNs);
    if (source.isLive()
        && (source.gapIsOpen || (neverLive && source.chosenFor > 0 && wasServed(source)))) {
      Reason reason =
          new Reason(
              Reason.Code.AWAITING_REFRESH,
              source.name() + " started afresh, and what traded before is history to it");
      long sinceNs = Math.max(Times.NONE, source.lastHeardNs - TradeAccount.LAG_NS);
      onGap(Gap.ofMarket(mic, reason, sinceNs, nowNs, Sizes.NONE), source, nowNs);
      source.gapIsOpen = false;
    }
    if (affectsBooks) {
      reconsiderAll(nowNs);
    }
  }

  /** Whether another source has been live, so that subscribers count on trades already. */
  private boolean wasServed(Source besides) {
    return sources.stream()
        .anyMatch(other -> other != besides && other.firstLiveNs() != Times.NEVER);
  }

  /** What a mere standby has missed was not missed by subscribers. */
  private void onGap(Gap gap, Source source, long nowNs) {
    if (!gap.concernsTrades()) {
      // News is taken from a standby too.
      if (!hasBetterTwin(source)) {
        out.publish(gap, source.name(), nowNs);
      }
      return;
    }
    if (source.chosenFor > 0 || sources.stream().noneMatch(s -> s != source && s.isLive())) {
      out.publish(gap, source.name(), nowNs);
      trades.onMarketLoss(nowNs);
    }
    // A restart's gap is announced once the feed is live, and so after the volumes that it fetched.
    if (gap.reason().code() != Reason.Code.SHUTDOWN && !source.gapIsOpen) {
      source.losses++;
      reconsiderAll(nowNs);
    }
    source.lastGapNs = nowNs;
    trades.handover.onGap(source, nowNs);
    source.gapIsOpen |= gap.reason().code() == Reason.Code.INTERNAL_ERROR;
  }

  private void beginDay(long nowNs) {
    day = Times.dateIn(zone, nowNs);
    dayEndsNs = Times.startOf(day.plusDays(1), zone);
    trades.beginDay(nowNs);
    Phase phase = sources.stream().anyMatch(Source::isLive) ? Phase.UNKNOWN : Phase.CLOSED;
    out.publish(
        new Session(mic, "", day, phase, Times.NONE, Map.of()), sources.get(0).name(), nowNs);
    revise();
  }
}
