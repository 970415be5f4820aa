package dev.lonja.internal.intra;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;
import java.util.Objects;

/**
 * Makes the snapshot requests, and decides how much each answer includes.
 *
 * <p>The number that ends a snapshot may be that of the last message in it, or of the next one. A
 * message replaces what it names, so applying that one message on top is right in both cases. Only
 * when it is lost for good does the answer matter.
 */
final class Snapshots {
  private static final Rule ENDS_WITH_LAST =
      new Rule(
          "intra_snapshot_has_last_number",
          "Two snapshots ended with the number of a message sent well before, and so include it.");
  private static final Rule WITHOUT_TRADES =
      new Rule(
          "intra_snapshot_without_trades",
          "The service gave no snapshot with trades, so one with books alone is used.");

  private static final int LEVELS = 2;
  private static final int BEST_OFFERS = 3;

  /** What to add to one of those types to get its form with trades. */
  private static final int WITH_TRADES = 4;

  /** The longest that the service is taken to lag behind lines on which nothing happens. */
  private static final long LAG_NS = 500 * Times.MILLISECOND;

  private static final long PAUSE_NS = 100 * Times.MILLISECOND;

  private final IntraSettings settings;
  private final Lines lines;
  private final Sequencer sequencer;
  private final Replays replays;
  private final IntraMarket market;
  private final EventSink sink;
  private boolean withTrades = true;
  private long askedNs;
  private long answeredNs;

  /** The number of the lines' last message, if a snapshot ended with it; and since when. */
  private long tailNumber = -1;

  private long tailSinceNs;

  Snapshots(
      IntraSettings settings,
      Lines lines,
      Sequencer sequencer,
      Replays replays,
      IntraMarket market,
      EventSink sink) {
    this.settings = settings;
    this.lines = lines;
    this.sequencer = sequencer;
    this.replays = replays;
    this.market = market;
    this.sink = sink;
  }

  void onNewSession() {
    withTrades = true;
    tailNumber = -1;
    answeredNs = 0;
  }

  /** A refusal may have been a passing one, and only the trades can close a hole with no gap. */
  void onNewHole() {
    withTrades = true;
  }

  /** Whether all that a snapshot leaves in doubt is the lost message of its closing number. */
  boolean lacksOnlyItsEnd(Snapshot snapshot) {
    long end = snapshot.end();
    return snapshot.mayIncludeEnd()
        && !sequencer.holds(end)
        && (lines.end() == end + 1 || sequencer.holds(end + 1));
  }

  /** Before this time, another snapshot would say no more than the last one did. */
  long usefulFromNs() {
    return tailNumber >= 0 && lines.end() == tailNumber + 1
        ? tailSinceNs + LAG_NS
        : answeredNs + PAUSE_NS;
  }

  SnapshotRequest request(long nowNs) {
    askedNs = nowNs;
    int books = Packet.hasBestOffers(settings.group()) ? BEST_OFFERS : LEVELS;
    int type =
        Objects.requireNonNullElse(
            settings.services().snapshotType(), withTrades ? books + WITH_TRADES : books);
    return new SnapshotRequest(settings, type, lines, replays, market);
  }

  /** Asks for books alone until the next hole, and says whether that is a change. */
  boolean askForLess() {
    if (!withTrades || settings.services().snapshotType() != null) {
      return false;
    }
    withTrades = false;
    sink.count(WITHOUT_TRADES);
    return true;
  }

  /** The snapshot with its closing message included, where that can be done or shown. */
  Snapshot settle(Snapshot snapshot, long nowNs) {
    answeredNs = nowNs;
    if (!snapshot.mayIncludeEnd()) {
      return snapshot;
    }
    Sequencer.Numbered last = sequencer.lastApplied();
    if (last != null && last.sequence() == snapshot.end()) {
      snapshot.messages().add(last.message());
      return snapshot.includingEnd();
    }
    if (lines.end() == snapshot.end() + 1) {
      if (tailNumber != snapshot.end()) {
        tailNumber = snapshot.end();
        tailSinceNs = nowNs;
      } else if (askedNs - tailSinceNs >= LAG_NS) {
        sink.count(ENDS_WITH_LAST);
        return snapshot.includingEnd();
      }
    }
    return snapshot;
  }

  /**
   * Whether a snapshot is of the lines' session. If its session value is another, the lines must
   * have gone on with their own since, and have reached its number, give or take one.
   */
  boolean isOfThisSession(Snapshot snapshot) {
    return snapshot.foreignMs() < 0
        || (lines.wasAliveAfter(snapshot.receivedNs(), snapshot.foreignMs())
            && snapshot.end() <= lines.end() + 1);
  }
}
