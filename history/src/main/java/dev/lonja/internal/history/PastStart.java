package dev.lonja.internal.history;

import dev.lonja.internal.bars.Bars;
import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/**
 * Where a stream from the past begins, and the way there. Bars need the trades from their own
 * beginning, so reading may start earlier than the stream does. One thread at a time owns it.
 */
final class PastStart implements AutoCloseable {
  /** How far ahead of ours a venue's clock may put a trade. */
  private static final long BAR_MARGIN_NS = 60 * Times.SECOND;

  /** The epoch of a cursor from before the journal's beginning. Its number is that beginning. */
  private static final long BEFORE_JOURNAL = 0;

  /** The pages that a stream may have on their way. */
  private static final long PAGE_BYTES = 1200 << 10;

  /** Bars keep a limited number of trades and bars, as objects. */
  private static final long MAX_BAR_BYTES = 16 << 20;

  final Playback playback;
  final Reading.Filter filter;

  private final Subscription subscription;
  private final Charge charge;
  private final long firstNs;
  private final long fromNs;
  private final boolean endIsHole;
  private final @Nullable Cursor own;
  private final @Nullable Cursor foreign;
  private long beforeCursorNs;
  private boolean atCursor;

  /** With both a time and a cursor, it begins at the later. */
  PastStart(
      PastStream.Plan plan,
      Subscription subscription,
      Reading.Filter filter,
      @Nullable Cursor cursor) {
    this.subscription = subscription;
    this.filter = filter;
    Journal journal = plan.journal();
    charge = new Charge(plan.account());
    endIsHole = plan.toNs() != Times.NEVER;
    firstNs = journal.firstNs();
    Reading nearCursor = cursor == null ? null : journal.read(cursor, filter);
    own = nearCursor != null ? cursor : null;
    foreign = nearCursor == null ? cursor : null;
    fromNs = foreign != null ? Math.max(plan.fromNs(), foreign.elsewhereFromNs()) : plan.fromNs();
    long barNs = subscription.barIntervalNs();
    long timeNs = own != null ? own.receivedNs() - Cursor.OVERLAP_NS : fromNs;
    long earlyNs = barNs == 0 ? timeNs : timeNs - Math.floorMod(timeNs, barNs) - BAR_MARGIN_NS;
    beforeCursorNs = own != null && barNs != 0 ? timeNs : Times.NONE;
    boolean interval = subscription.conflation() == Subscription.Conflation.INTERVAL;
    playback =
        new Playback(
            nearCursor != null && barNs == 0 ? nearCursor : journal.read(earlyNs - 1, filter),
            interval ? Playback.Use.INTERVAL_STREAM : Playback.Use.STREAM);
    if (barNs != 0) {
      Bars.on(playback.hub()).beginAt(Math.max(earlyNs, firstNs), barNs);
    }
  }

  /** Takes a turn, and says whether the playback stands where the stream begins. */
  boolean advance() {
    boolean arrived = Turn.finishes(this::step);
    charge();
    if (arrived) {
      // The bars that have ended by now are not the stream's own.
      playback.reach(fromNs - 1);
      do {
        playback.hub().flush(playback.nowNs());
      } while (playback.hub().hasWork());
    }
    return arrived;
  }

  /** Charges the call for what the playback holds now, or throws a {@link Refusal}. */
  void charge() {
    long factBytes = subscription.barIntervalNs() == 0 ? 0 : playback.hub().log().facts().end();
    charge.set(PAGE_BYTES + playback.bytes() + Math.min(MAX_BAR_BYTES, 3 * factBytes));
  }

  /** The cursor of the place that the playback has reached. */
  Cursor cursor() {
    Cursor reached = playback.cursor();
    return reached.epoch() == BEFORE_JOURNAL && reached.seq() == 0
        ? new Cursor(BEFORE_JOURNAL, firstNs, reached.receivedNs())
        : reached;
  }

  /**
   * Tells a stream that has just opened of what it cannot have, unless its cursor shows it knows.
   */
  void announceLack(boolean resuming) {
    Hub hub = playback.hub();
    playback.reach(fromNs);
    if (foreign != null && foreign.epoch() == BEFORE_JOURNAL && foreign.seq() == firstNs) {
      return;
    }
    Hole hole = playback.hole();
    String expired =
        foreign != null && resuming ? hub.whyNotResumable(foreign, subscription.selection()) : null;
    if (expired != null) {
      playback.announce(Reason.Code.CURSOR_EXPIRED, expired, fromNs, Math.max(fromNs, firstNs));
    } else if (own == null && fromNs < firstNs) {
      playback.announce(Reason.Code.NOT_RECORDED, "the journal begins later", fromNs, firstNs);
    } else if (hole != null
        && (own == null || own.receivedNs() <= hole.fromNs() || own.seq() > cursor().seq())) {
      playback.announce(Reason.Code.NOT_RECORDED, hole.reason(), hole.fromNs(), hole.toNs());
    }
    if (foreign != null) {
      foreign.unheard().forEach(gap -> hub.publish(gap, "", playback.nowNs()));
    }
  }

  @Override
  public void close() {
    playback.close();
    charge.set(0);
  }

  private boolean step() {
    if (beforeCursorNs != Times.NONE && playback.step(beforeCursorNs)) {
      return true;
    }
    beforeCursorNs = Times.NONE;
    if (own != null && !atCursor) {
      boolean inEarlierRun =
          subscription.barIntervalNs() != 0 && playback.cursor().epoch() != own.epoch();
      atCursor =
          !(inEarlierRun && playback.step(own.receivedNs())) && !playback.step(own, endIsHole);
      return true;
    }
    return (!playback.isAtRest() || fromNs > Math.max(firstNs, playback.nowNs()))
        && playback.step(Math.max(fromNs - 1, Times.NONE));
  }
}
