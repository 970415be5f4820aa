package dev.lonja.internal.grpc;

import dev.lonja.internal.bars.Bars;
import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.history.Playback;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where a stream from the past begins, and the way there. Bars need the trades from their own
 * beginning, so reading may start earlier than the stream does.
 */
final class PastStart {
  /** How far ahead of ours a venue's clock may put a trade. */
  private static final long BAR_MARGIN_NS = 60 * Times.SECOND;

  private static final Outlet NOWHERE =
      new Outlet() {
        @Override
        public boolean isReady() {
          return true;
        }

        @Override
        public void send(Frame frame) {}

        @Override
        public void fail(Refusal why) {}
      };

  final Playback playback;

  private final Subscription subscription;
  private final long firstNs;
  private final long fromNs;
  private final @Nullable Cursor own;
  private final @Nullable Cursor foreign;
  private long beforeCursorNs;
  private @Nullable Subscriber barKeeper;

  /** With both a time and a cursor, it begins at the later. */
  PastStart(
      Journal journal,
      Subscription subscription,
      Reading.Filter filter,
      long askedNs,
      @Nullable Cursor cursor) {
    this.subscription = subscription;
    firstNs = journal.firstNs();
    Reading atCursor = cursor == null ? null : journal.read(cursor, filter);
    own = atCursor != null ? cursor : null;
    foreign = atCursor == null ? cursor : null;
    fromNs = foreign != null ? Math.max(askedNs, foreign.elsewhereFromNs()) : askedNs;
    long barNs = subscription.barIntervalNs();
    long timeNs = own != null ? own.receivedNs() - Cursor.OVERLAP_NS : fromNs;
    long earlyNs = barNs == 0 ? timeNs : timeNs - Math.floorMod(timeNs, barNs) - BAR_MARGIN_NS;
    beforeCursorNs = own != null && barNs != 0 ? timeNs : Times.NONE;
    boolean interval = subscription.conflation() == Subscription.Conflation.INTERVAL;
    playback =
        new Playback(
            atCursor != null && barNs == 0 ? atCursor : journal.read(earlyNs - 1, filter),
            interval ? Playback.Use.INTERVAL_STREAM : Playback.Use.STREAM);
    if (barNs != 0) {
      Bars.on(playback.hub()).beginAt(Math.max(earlyNs, firstNs));
      barKeeper = keepBars(playback.hub(), barNs);
    }
  }

  /** Takes a small step, and says false once it is there. */
  boolean step() {
    if (beforeCursorNs != Times.NONE && playback.step(beforeCursorNs)) {
      return true;
    }
    beforeCursorNs = Times.NONE;
    boolean inEarlierRun =
        barKeeper != null && own != null && playback.cursor().epoch() != own.epoch();
    if (own != null && ((inEarlierRun && playback.step(own.receivedNs())) || playback.step(own))) {
      return true;
    }
    return fromNs > Math.max(firstNs, playback.nowNs()) && playback.step(fromNs - 1);
  }

  /** Tells a stream that has just opened of what it asked for and cannot have. */
  void announceLack(boolean resuming) {
    Hub hub = playback.hub();
    playback.reach(fromNs);
    Hole hole = playback.hole();
    String expired =
        foreign != null && resuming ? hub.whyNotResumable(foreign, subscription.selection()) : null;
    if (expired != null) {
      playback.announce(Reason.Code.CURSOR_EXPIRED, expired, fromNs, Math.max(fromNs, firstNs));
    } else if (own == null && fromNs < firstNs) {
      playback.announce(Reason.Code.NOT_RECORDED, "the journal begins later", fromNs, firstNs);
    } else if (hole != null) {
      playback.announce(Reason.Code.NOT_RECORDED, hole.reason(), hole.fromNs(), hole.toNs());
    }
    if (foreign != null) {
      foreign.unheard().forEach(gap -> hub.publish(gap, "", playback.nowNs()));
    }
  }

  /** Call it before the stream opens, so that the bars that have ended by now are not its own. */
  void arrive() {
    Hub hub = playback.hub();
    playback.reach(fromNs - 1);
    do {
      hub.flush(playback.nowNs());
    } while (hub.hasWork());
    if (barKeeper != null) {
      hub.unsubscribe(barKeeper);
    }
  }

  private static Subscriber keepBars(Hub hub, long barNs) {
    Subscription bars =
        new Subscription(
            Selection.everything(),
            Set.of(EventType.BAR),
            1,
            Subscription.Conflation.WHEN_SLOW,
            0,
            barNs);
    return hub.subscribe("bars", bars, new byte[0], NOWHERE, 0);
  }
}
