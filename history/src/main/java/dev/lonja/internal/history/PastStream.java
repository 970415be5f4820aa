package dev.lonja.internal.history;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.bars.Bars;
import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.internal.runtime.Core;
import dev.lonja.internal.streams.StreamChange;
import dev.lonja.internal.streams.StreamTerms;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A subscription played on a hub of its own, which holds only the instruments that the subscription
 * needs. One thread at a time owns it, and no call takes long.
 */
final class PastStream implements Playback.Bypass, AutoCloseable {
  private static final int PAGES_PER_TURN = 2;

  /** What a stream from the past is for. */
  enum Kind {
    /** Every event of a range of time. */
    RANGE,
    /** Every event up to the present, or to the end of a replay. */
    ONWARD,
    /** The facts that were missed since a cursor. */
    RESUME
  }

  /**
   * What a stream reads, and who pays for that.
   *
   * @param toNs {@link Times#NEVER} for a stream that is to join the live hub
   */
  record Plan(Journal journal, Kind kind, long fromNs, long toNs, MemoryBudget.Account account) {}

  final Pages pages;

  private final Plan plan;
  private final PastRequest request;
  private StreamTerms terms;
  private Needs needs;
  private Needs widerNeeds;
  private @Nullable PastStart start;
  private @Nullable Subscriber subscriber;

  /** The way to the stream's place with more instruments, while a change needs those. */
  private @Nullable PastStart wider;

  /** Whether each event leaves the hub at once. */
  private boolean eager;

  private boolean flushing;
  private boolean idle;

  PastStream(Plan plan, PastRequest request, Supplier<Page> pageMaker) {
    this.plan = plan;
    this.request = request;
    terms = request.terms();
    needs = needsOf(terms);
    widerNeeds = needs;
    pages = new Pages(pageMaker, this::isSent, plan.kind != Kind.RESUME, isUnderInterval());
  }

  /** Takes a turn, and gives the next pages of events up to a time. */
  List<Page> read(long limitNs) {
    if (subscriber == null && !open()) {
      return List.of();
    }
    idle = false;
    Turn.finishes(() -> pages.count() < PAGES_PER_TURN && step(limitNs));
    if (pages.count() == 0) {
      flush();
    }
    requireNonNull(start).charge();
    return pages.take();
  }

  /** Whether the last turn found nothing more up to its limit. */
  boolean isIdle() {
    return idle;
  }

  boolean isOpen() {
    return subscriber != null;
  }

  /** Only for a stream that is open. */
  Playback playback() {
    return requireNonNull(start).playback;
  }

  /** The live log from this moment on, as far as the stream needs it. */
  LiveLog logOf(Hub live) {
    return new LiveLog(live.log(), requireNonNull(start).filter);
  }

  /** The last pages of a range: state that waits for its interval, and the bars under way. */
  List<Page> finish() {
    Cursor cursor = request.cursor();
    // A cursor's time at the range's end shows that its stream has had those bars.
    if (hasBars() && (cursor == null || cursor.receivedNs() < plan.toNs)) {
      Hub hub = playback().hub();
      drain();
      while (Bars.on(hub).finishAt(plan.toNs)) {
        hub.flush(playback().nowNs());
      }
      playback().reach(plan.toNs);
    }
    drain();
    return pages.take();
  }

  /**
   * On the core thread: sends the last pages of the past, with every record up to this instant, and
   * opens the same stream on the live hub. The live hub sends nothing before its next flush.
   */
  Subscriber join(Core live, Outlet outlet, boolean hasState, Consumer<List<Page>> last) {
    boolean more = true;
    while (more) {
      more = step(Times.NEVER);
    }
    if (hasBars()) {
      playback().reach(live.nowNs());
    }
    drain();
    last.accept(pages.take());
    live.hub().skipTo(playback().hub().seq());
    return hasState
        ? terms.openWithoutState(live.hub(), request.id(), outlet, live.nowNs())
        : terms.open(live.hub(), request.id(), new byte[0], outlet, live.nowNs());
  }

  /**
   * Takes a turn of a change. A change that adds instruments reads the journal again, up to the
   * stream's place. The stream must not be read meanwhile.
   *
   * @return the new terms once the change is made, and until then null
   */
  @Nullable StreamTerms change(StreamChange change) {
    if (!change.define().isEmpty() || (!change.add().isEmpty() && !needs.isWide())) {
      if (!widen(change.applyTo(terms))) {
        return null;
      }
    }
    playback().setBypass(null);
    terms = change.applyTo(playback().hub(), requireNonNull(subscriber), playback().nowNs());
    begin();
    return terms;
  }

  /** Gives up what a change that was not made has read. */
  void abandonChange() {
    if (wider != null) {
      wider.close();
      wider = null;
    }
  }

  @Override
  public boolean wants(InstrumentId id) {
    Selection selection = terms.subscription().selection();
    return needs.isOnly(selection) || selection.matches(id);
  }

  @Override
  public void add(EventRecord book, long seq) {
    pages.addBook(book, seq);
  }

  @Override
  public void close() {
    abandonChange();
    if (start != null) {
      start.close();
    }
    start = null;
    subscriber = null;
  }

  private boolean open() {
    if (start == null) {
      start = startAt(request.cursor(), needs);
    }
    if (!start.advance()) {
      return false;
    }
    Playback playback = start.playback;
    if (plan.kind == Kind.ONWARD && needs.addSuggestions(playback.hub())) {
      close();
      return false;
    }
    subscriber = terms.open(playback.hub(), request.id(), new byte[0], pages, playback.nowNs());
    omitGapsIfResumed();
    start.announceLack(plan.kind == Kind.RESUME);
    begin();
    return true;
  }

  /** Readies the stream for new terms. Books go past the hub unless the terms need its work. */
  private void begin() {
    Subscription asked = terms.subscription();
    boolean direct =
        asked.types().contains(EventType.BOOK)
            && asked.depth() == Subscription.FULL_DEPTH
            && terms.formulas().isEmpty()
            && !isUnderInterval();
    playback().setBypass(direct ? this : null);
    // Under an interval, a flush is what sets the time of the next response.
    eager = direct || isUnderInterval();
    flushing = true;
    idle = false;
  }

  /** Takes a turn towards a hub that also has what the next terms need, and moves there at last. */
  private boolean widen(StreamTerms next) {
    if (wider == null) {
      while (!playback().isAtRest()) {
        step(playback().nowNs());
      }
      drain();
      Cursor place = requireNonNull(start).cursor();
      widerNeeds = needsOf(next).and(needsOf(terms));
      wider = startAt(place, widerNeeds);
    }
    if (!wider.advance()) {
      return false;
    }
    Playback playback = wider.playback;
    if (!playback.hasReached(playback())) {
      throw cannotChangeNow();
    }
    playback.reach(playback().nowNs());
    playback.hub().skipTo(playback().hub().seq());
    subscriber = terms.openWithoutState(playback.hub(), request.id(), pages, playback.nowNs());
    requireNonNull(start).close();
    start = wider;
    needs = widerNeeds;
    idle = false;
    wider = null;
    omitGapsIfResumed();
    return true;
  }

  static Refusal cannotChangeNow() {
    return new Refusal(
        Refusal.Kind.UNAVAILABLE, "the stream cannot be changed just now: subscribe again");
  }

  private void omitGapsIfResumed() {
    Cursor cursor = request.cursor();
    if (plan.kind == Kind.RESUME && requireNonNull(cursor).epoch() == playback().cursor().epoch()) {
      playback().omitGapsBetweenRuns();
    }
  }

  /** Sends what waits, or else moves the playback on. It says false once there is nothing to do. */
  private boolean step(long limitNs) {
    Playback playback = playback();
    Subscriber reader = requireNonNull(subscriber);
    if (flushing || ((eager || reader.fillsAFrame()) && playback.hub().hasWork())) {
      flush();
    } else if (!playback.step(limitNs)) {
      flush();
      idle = !flushing;
      return flushing;
    } else if (pages.needsMark(playback.hub())) {
      mark();
    }
    return true;
  }

  private void flush() {
    Hub hub = playback().hub();
    hub.flush(playback().nowNs());
    flushing = hub.hasWork();
    mark();
  }

  /** Sends all that waits, even under an interval. */
  private void drain() {
    do {
      playback().hub().hurry(requireNonNull(subscriber));
      flush();
    } while (flushing || requireNonNull(subscriber).backlog() > 0);
  }

  private void mark() {
    if (playback().isAtRest()) {
      pages.mark(playback().hub(), requireNonNull(subscriber), requireNonNull(start).cursor());
    }
  }

  private boolean isSent(EventRecord record) {
    return record.type() == EventType.BAR
        ? ((Bar) record.event()).endNs() > request.fromNs()
        : plan.kind != Kind.RESUME || record.type().isFact();
  }

  private boolean isUnderInterval() {
    return terms.subscription().conflation() == Subscription.Conflation.INTERVAL;
  }

  private boolean hasBars() {
    return terms.subscription().barIntervalNs() != 0;
  }

  private Needs needsOf(StreamTerms asked) {
    return new Needs(
        asked.subscription().selection(), plan.kind == Kind.RESUME ? Map.of() : asked.formulas());
  }

  /** A stream of facts alone reads the first state too, to learn which ids match nothing. */
  private PastStart startAt(@Nullable Cursor cursor, Needs instruments) {
    boolean wantsState =
        Stream.of(EventType.INSTRUMENT, EventType.BOOK, EventType.STATISTICS, EventType.STATUS)
            .anyMatch(terms.subscription().types()::contains);
    Reading.States states =
        plan.kind == Kind.RESUME
            ? Reading.States.NONE
            : wantsState ? Reading.States.ALL : Reading.States.FIRST;
    long timeNs = Math.max(plan.fromNs - 1, cursor == null ? Times.NONE : cursor.receivedNs());
    return new PastStart(
        plan,
        terms.subscription(),
        instruments.filter(states, plan.journal, timeNs, plan.account),
        cursor);
  }
}
