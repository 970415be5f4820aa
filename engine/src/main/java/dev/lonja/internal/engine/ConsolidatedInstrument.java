package dev.lonja.internal.engine;

import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.SourceBook;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One instrument: what each source has said of it, which of them is chosen, and what has been
 * published.
 */
final class ConsolidatedInstrument {
  final InstrumentId id;
  SourceState[] sourceStates;

  /** Since when its live sources' books have differed without a pause, or {@link Times#NEVER}. */
  long disagreedSinceNs = Times.NEVER;

  private final ConsolidatedMarket market;

  /** Null until a source has said something of its trades or statistics. */
  private @Nullable TradeAccount account;

  /** Null where the market has only ever had one source. */
  private @Nullable StandbyWatch watch;

  /** Null while neither its definition nor its books have shown how it is quoted. */
  private Instrument.@Nullable Quotation quotation;

  private SourceState chosen;
  private @Nullable Instrument definition;
  private final ShownBook shown;

  /** Null until a book has been published. */
  private @Nullable SourceState shownFrom;

  private @Nullable Status status;
  private Phase phase = Phase.UNKNOWN;

  /** The market's revision and trading day that it has caught up with. */
  private int revision;

  private LocalDate day;
  private boolean owesFigures;

  /** Whether it has switched, and waits for the new source to catch up before taking its phase. */
  private boolean owesPhase;

  private boolean learntRate;
  private boolean ended;

  ConsolidatedInstrument(InstrumentId id, ConsolidatedMarket market, Source first) {
    this.id = id;
    this.market = market;
    revision = market.revision;
    day = market.day();
    shown = new ShownBook(id);
    sourceStates = market.sources.stream().map(SourceState::new).toArray(SourceState[]::new);
    watch = sourceStates.length > 1 ? new StandbyWatch(this, market.watches) : null;
    quotation = market.roots.complete(Instrument.builder(id).build()).quotation();
    chosen = sourceStates[first.rank];
    first.chosenFor++;
  }

  boolean hasEnded() {
    return ended;
  }

  /** Takes any event but a book. */
  void accept(Event event, Source source, long nowNs) {
    if (event instanceof Instrument sent) {
      // A definition may come from a catalog, which goes on while the prices are stuck.
      onDefinition(sent, mentionedBy(source), nowNs);
      return;
    }
    SourceState sourceState = servedBy(source, nowNs);
    if (reconsider(nowNs)) {
      publishBook(nowNs);
    }
    onOther(event, sourceState, nowNs);
  }

  void onBook(Batch.Item update, Source source, long nowNs) {
    SourceState sourceState = servedBy(source, nowNs);
    if (watch != null) {
      watch.beforeBook(update, sourceState, nowNs);
    }
    BookView book = sourceState.update(update);
    if (quotation == null && Quoting.shownBy(book) == Instrument.Quotation.RATE) {
      quotation = Instrument.Quotation.RATE;
      learntRate = true;
      sourceState.source.count(Quoting.RATE_LEARNT);
      publishDefinition(nowNs);
    } else if (definition == null && quotation == Instrument.Quotation.RATE) {
      publishDefinition(nowNs);
    }
    if (watch != null) {
      watch.onBook(book, sourceState, nowNs);
    }
    if (reconsider(nowNs) || sourceState == chosen) {
      publishBook(nowNs);
    }
    compareSources(nowNs);
  }

  /**
   * Follows the changes of its market's sources and day, and says whether it still exists. That
   * happens in the next sweep, or before the instrument's next event if that comes first.
   */
  boolean catchUp(long nowNs) {
    if (revision != market.revision && !ended) {
      revision = market.revision;
      follow(nowNs);
      withdraw(nowNs);
      if (!ended && !day.equals(market.day())) {
        day = market.day();
        expire(nowNs);
      }
    }
    return !ended;
  }

  /** Takes the instrument from the sources that have given it up, and ends it if none is left. */
  private void withdraw(long nowNs) {
    List<SourceState> going = Arrays.stream(sourceStates).filter(SourceState::isGivenUp).toList();
    if (!going.isEmpty()) {
      going.forEach(SourceState::withdraw);
      Instrument deleted = Instrument.builder(id).listing(Instrument.Listing.DELETED).build();
      onDefinition(deleted, going.get(0), nowNs);
    }
  }

  /** Puts its sources' states in the order of the market's sources, which may have changed. */
  private void follow(long nowNs) {
    List<Source> before =
        Arrays.stream(sourceStates).map(sourceState -> sourceState.source).toList();
    if (before.equals(market.sources)) {
      return;
    }
    SourceState[] known = sourceStates;
    sourceStates =
        market.sources.stream()
            .map(
                source ->
                    before.contains(source)
                        ? known[before.indexOf(source)]
                        : new SourceState(source))
            .toArray(SourceState[]::new);
    if (watch == null && sourceStates.length > 1) {
      watch = new StandbyWatch(this, market.watches);
      shown.keepLevels();
      BookView last = chosen.book();
      if (last != null) {
        chosen.source.noteDepth(last.bids());
        chosen.source.noteDepth(last.asks());
        watch.onBook(last, chosen, nowNs);
      }
    }
    if (account != null) {
      account.follow(nowNs);
    }
    publishDefinition(nowNs);
  }

  /** Publishes what has changed because its sources' health has. */
  void refresh(long nowNs) {
    if (!catchUp(nowNs)) {
      return;
    }
    reconsider(nowNs);
    publishBook(nowNs);
    compareSources(nowNs);
    if (account != null) {
      oweFigures();
    }
  }

  /** Publishes what the account still waits for, because no more input will come. */
  void finish(long nowNs) {
    if (account != null && !ended) {
      market.trades.finish(account, nowNs);
    }
  }

  /**
   * Publishes what else its sources' health has changed. That waits until every book has been sent.
   */
  void publishFigures(long nowNs) {
    owesFigures = false;
    Status next = chosen.status;
    if (next != null
        && !owesPhase
        && (status == null
            || next.lowLimit() != status.lowLimit()
            || next.highLimit() != status.highLimit())) {
      publishStatus(next, chosen, nowNs);
    }
    if (account != null) {
      market.trades.onChanged(account);
    }
  }

  /** Ends the instrument if it expired before this day. */
  private void expire(long nowNs) {
    Instrument known = definition;
    LocalDate last =
        known == null ? null : known.expiry() != null ? known.expiry() : known.lastTradingDay();
    if (known != null && last != null && last.isBefore(day)) {
      end(known.toBuilder().listing(Instrument.Listing.EXPIRED).build(), nowNs);
    }
  }

  private SourceState mentionedBy(Source source) {
    SourceState sourceState = sourceStates[source.rank];
    sourceState.listed = true;
    sourceState.renewals = source.renewals;
    return sourceState;
  }

  private SourceState servedBy(Source source, long nowNs) {
    SourceState sourceState = mentionedBy(source);
    if (watch != null && sourceState == chosen) {
      watch.onServed(nowNs);
    }
    return sourceState;
  }

  private void onDefinition(Instrument sent, SourceState sourceState, long nowNs) {
    if (sent.listing() == Instrument.Listing.LISTED) {
      sourceState.definition = sent;
    } else {
      sourceState.withdraw();
      if (account != null) {
        account.statistics.keepOnly(source -> sourceStates[source.rank].listed);
      }
      if (Arrays.stream(sourceStates).noneMatch(other -> other.listed)) {
        InstrumentBuilder last = sent.toBuilder();
        end((definition == null ? last : last.fillFrom(definition)).build(), nowNs);
        return;
      }
    }
    publishDefinition(nowNs);
    refresh(nowNs);
  }

  private void onOther(Event event, SourceState sourceState, long nowNs) {
    boolean isPassedOn =
        switch (event.type()) {
          case TRADE, TRADE_RECAP, TRADE_CANCEL, GAP, STATISTICS -> {
            account().accept(event, sourceState.source, nowNs);
            yield false;
          }
          case STATUS -> {
            sourceState.status = (Status) event;
            if (sourceState == chosen || chosen.status == null) {
              publishStatus((Status) event, sourceState, nowNs);
              publishBook(nowNs);
            }
            yield false;
          }
          case NEWS, RFQ, BAR -> !market.hasBetterTwin(sourceState.source);
          case BOOK, INSTRUMENT, FEED, SESSION, BOOKS_VOIDED, PUBLISHED_EARLIER ->
              throw new IllegalArgumentException("misplaced: " + event.type());
        };
    if (isPassedOn) {
      publish(event, sourceState, nowNs);
    }
  }

  private TradeAccount account() {
    if (account == null) {
      account = new TradeAccount(id, market.trades, chosen.source);
    }
    return account;
  }

  private void oweFigures() {
    if (!owesFigures) {
      owesFigures = true;
      market.sweep.later(this);
    }
  }

  /** Switches source if the rule says so. The caller then publishes the book. */
  private boolean reconsider(long nowNs) {
    if (watch != null) {
      watch.review(chosen, market.choice.pinned != null, nowNs);
    }
    SourceState next =
        sourceStates.length == 1 ? chosen : market.choice.choose(sourceStates, chosen, nowNs);
    if (next == chosen) {
      return false;
    }
    TradeAccount trades = account();
    SourceState before = chosen;
    chosen = next;
    before.source.chosenFor--;
    next.source.chosenFor++;
    trades.onSwitch(next.source, nowNs);
    owesPhase = true;
    oweFigures();
    return true;
  }

  private void publishBook(long nowNs) {
    BookView sent = chosen.book();
    boolean older = shownFrom != null && chosen.lag.mayBeOlder();
    if (owesPhase && !older) {
      owesPhase = false;
      if (chosen.status != null && chosen.status.phase() != phase) {
        publishStatus(chosen.status, chosen, nowNs);
      }
      oweFigures();
    }
    if (sent == null && shownFrom == null) {
      return;
    }
    BookView levels = sent != null && !older ? sent : shown;
    if (chosen.isBookLive() && older && watch != null) {
      show(levels, Book.State.STALE, watch.withhold(chosen), nowNs);
    } else if (chosen.isBookLive()) {
      show(levels, Book.State.LIVE, null, nowNs);
    } else if (!chosen.source.isLive()) {
      show(levels, chosen.source.ceiling(), chosen.source.reason(), nowNs);
    } else if (sent == null) {
      show(levels, Book.State.RECOVERING, Source.NOT_SENT, nowNs);
    } else if (chosen.isBookCurrent()) {
      show(levels, sent.state(), sent.reason(), nowNs);
    } else {
      show(levels, Book.State.RECOVERING, chosen.source.reason(), nowNs);
    }
  }

  /** The levels are the chosen source's book, or those that are shown already. */
  private void show(BookView levels, Book.State state, @Nullable Reason reason, long nowNs) {
    boolean own = levels == chosen.book();
    if ((!own || chosen.levelsShown) && isShownAs(state, reason)) {
      return;
    }
    chosen.levelsShown = own || (chosen.levelsShown && shownFrom == chosen);
    shownFrom = chosen;
    boolean crossed = Quoting.isCrossed(levels, phase, quotation);
    if (crossed && state == Book.State.LIVE && !shown.crossed()) {
      chosen.source.count(Quoting.CROSSED);
    }
    shown.borrowLevels(levels);
    shown.set(state, reason, phase, crossed);
    market.out.publishBook(shown, chosen.source.name(), nowNs);
    // With several sources, a book may change and not be shown, so its sides cannot stay borrowed.
    if (watch != null && state == Book.State.LIVE) {
      shown.borrowLevels(watch.onPublished(levels, chosen, nowNs));
    } else if (watch != null) {
      watch.onInterrupted();
      shown.keepLevels();
    }
  }

  /**
   * A book that is not live keeps the words of its first reason. Telling every book again at each
   * further hole would slow a server that is already losing packets.
   */
  private boolean isShownAs(Book.State state, @Nullable Reason reason) {
    Reason last = shown.reason();
    return reason != null
        && last != null
        && last.code() == reason.code()
        && shown.state() == state
        && shown.phase() == phase
        && shownFrom == chosen;
  }

  private void publishStatus(Status next, SourceState from, long nowNs) {
    status = next;
    phase = next.phase();
    publish(next, from, nowNs);
  }

  /** Definitions merge by priority, whichever source is chosen, so that a switch changes none. */
  private void publishDefinition(long nowNs) {
    InstrumentBuilder merged = null;
    SourceState first = chosen;
    boolean wholeList = false;
    for (SourceState sourceState : sourceStates) {
      wholeList |=
          sourceState.definition != null
              && !sourceState.definition.details().containsKey(Instrument.PARTIAL_LIST);
      if (sourceState.definition != null && merged == null) {
        merged = sourceState.definition.toBuilder();
        first = sourceState;
      } else if (sourceState.definition != null && merged != null) {
        merged.fillFrom(sourceState.definition);
      }
    }
    if (merged == null && definition == null && quotation == Instrument.Quotation.RATE) {
      merged = Instrument.builder(id);
    }
    if (merged != null) {
      if (wholeList) {
        merged.detail(Instrument.PARTIAL_LIST, null);
      }
      definition = market.roots.complete(merged.build());
      if (learntRate && definition.quotation() == null) {
        definition = definition.toBuilder().quotation(Instrument.Quotation.RATE).build();
      }
      quotation = definition.quotation();
      publish(definition, first, nowNs);
    }
  }

  private void end(Instrument last, long nowNs) {
    finish(nowNs);
    if (shownFrom != null) {
      String why =
          last.listing() == Instrument.Listing.EXPIRED ? "it has expired" : "it was deleted";
      show(shown, Book.State.STALE, new Reason(Reason.Code.INSTRUMENT_ENDED, why), nowNs);
    }
    publish(last, chosen, nowNs);
    chosen.source.chosenFor--;
    ended = true;
    market.contracts.onEnded(this);
  }

  private void compareSources(long nowNs) {
    if (watch != null) {
      watch.schedule(chosen, nowNs);
      disagreedSinceNs =
          SourceAudit.disagree(chosen, sourceStates)
              ? Math.min(disagreedSinceNs, nowNs)
              : Times.NEVER;
    }
  }

  private void publish(Event event, SourceState from, long nowNs) {
    market.out.publish(event, from.source.name(), nowNs);
  }

  /** Reads a little of all that a new book will need. The result means nothing. */
  int touch() {
    SourceBook book = sourceStates[0].book();
    return revision
        + (shown.crossed() ? 1 : 0)
        + (book == null ? 0 : book.bids().touch() + book.asks().touch());
  }
}
