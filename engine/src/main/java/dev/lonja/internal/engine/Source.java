package dev.lonja.internal.engine;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.connector.RuleCounts;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The engine's view of one feed. */
final class Source {
  static final Reason NOT_SENT =
      new Reason(Reason.Code.AWAITING_REFRESH, "the venue has not sent this book yet");

  final SourceConfig config;

  /** Stands for it in a set of its market's sources. */
  final long bit;

  final SourceClock clock = new SourceClock();

  /** How often each of the engine's rules has fired for this feed. */
  final RuleCounts rules = new RuleCounts();

  /** Its place among its market's sources, the best priority first. */
  int rank;

  /** Whether it was renewed, and may still be taken to carry instruments that it no longer does. */
  boolean hasLeftovers;

  /** How often it has been renewed. */
  int renewals;

  /** Whether the configuration has dropped it, so that it gives up its instruments. */
  boolean isLeaving;

  /** Rises each time its books are voided. A book of an earlier generation is not to be trusted. */
  int generation;

  /** The most levels that it has sent on one side of a book. */
  private int depth;

  /** Whether it has been seen to leave out states of a book that another source sent. */
  boolean skipsBooks;

  /** How long after the serving source it has lately sent the same book, at the most. */
  long lagNs;

  /** How many instruments it is the chosen source of. */
  int chosenFor;

  /** Facts kept for matching on its behalf, over all instruments. */
  int pendingTrades;

  /** Rises with each loss that it announces. A volume stated before a loss is no longer known. */
  int losses;

  /** Whether its venue gives trades ids of its own. */
  boolean numbersItsTrades;

  EqualFills.VolumeOrder volumeOrder = EqualFills.VolumeOrder.UNKNOWN;
  final OmittedKinds omittedKinds = new OmittedKinds();

  boolean hasSentSession;

  /** When it last delivered a book or a trade while live. */
  long lastHeardNs;

  /** When it last announced a loss. */
  long lastGapNs;

  /** When it last took over just after a hole: see {@link Handover}. */
  long holeDoubtedNs;

  /** Whether it has announced a loss with no end, as when its connector is replaced. */
  boolean gapIsOpen;

  /** Our time at which it last showed that it worked: by data while live, or by becoming live. */
  private long workedNs;

  private FeedStatus status;
  private List<String> findings = List.of();
  private Reason voidReason = NOT_SENT;
  private long firstLiveNs = Times.NEVER;
  private long liveSinceNs = Times.NEVER;
  private long failedNs = Times.NONE;
  private long heardBeforeFailureNs = Times.NEVER;
  private final Map<String, String> accountWarnings = new TreeMap<>();

  Source(SourceConfig config, long bit, long nowNs) {
    this.bit = bit;
    this.config = config;
    rules.declare(StandbyWatch.STALLED);
    workedNs = nowNs;
    status =
        new FeedStatus(
            config.name(),
            config.type(),
            config.market(),
            FeedStatus.State.CONNECTING,
            new Reason(Reason.Code.CONNECTING, "starting"),
            null,
            nowNs,
            List.of());
  }

  String name() {
    return config.name();
  }

  void renew() {
    hasLeftovers = true;
    renewals++;
    losses++;
  }

  void noteDepth(@Nullable BookSide side) {
    depth = side == null ? depth : Math.max(depth, side.depth());
  }

  /** The levels that both sources carry. One that has sent no level yet sets no limit. */
  int depthInCommonWith(Source other) {
    int least = Math.min(depth, other.depth);
    return least > 0 ? least : Math.max(1, Math.max(depth, other.depth));
  }

  void noteLag(long sampleNs) {
    lagNs = Math.max(sampleNs, lagNs - lagNs / 16);
  }

  void count(Rule rule) {
    rules.count(rule);
  }

  /** Whether a configuration is of this source, with whatever priority. */
  boolean answersTo(SourceConfig other) {
    return config.equals(
        new SourceConfig(
            other.name(), other.type(), other.market(), config.priority(), other.zone()));
  }

  FeedStatus lastWord(long nowNs) {
    Reason reason = new Reason(Reason.Code.REMOVED, "it was removed from the configuration");
    return new FeedStatus(
        name(),
        config.type(),
        config.market(),
        FeedStatus.State.DISABLED,
        reason,
        null,
        nowNs,
        List.of());
  }

  /** Takes the feed's own status, and says whether its books may be affected. */
  boolean update(FeedStatus next, long nowNs) {
    FeedStatus before = status;
    boolean wasLive = isLive();
    status = next;
    if ((isLive() && !wasLive) || before.state() == FeedStatus.State.CLOSED) {
      workedNs = nowNs;
    }
    if (isLive() && !wasLive) {
      liveSinceNs = nowNs;
      firstLiveNs = Math.min(firstLiveNs, nowNs);
    } else if (wasLive && !isLive()) {
      liveSinceNs = Times.NEVER;
      failedNs = nowNs;
      heardBeforeFailureNs = workedNs;
    }
    return before.state() != next.state() || (!isLive() && codeOf(before) != codeOf(next));
  }

  /** It has delivered books or trades. The newest book has this time of the venue's, or none. */
  void onData(long bookNs, long nowNs) {
    if (isLive()) {
      clock.onBook(bookNs, nowNs);
      lastHeardNs = nowNs;
      workedNs = nowNs;
    }
  }

  /**
   * Until when it has surely missed nothing unannounced; {@link Times#NEVER} while it is closed.
   */
  long wholeUntilNs() {
    return status.state() == FeedStatus.State.CLOSED ? Times.NEVER : workedNs;
  }

  long workedNs() {
    return workedNs;
  }

  /** When its last hole ended. All that came before it was first live is one. */
  long holeEndNs() {
    return Math.max(lastGapNs, firstLiveNs == Times.NEVER ? Times.NONE : firstLiveNs);
  }

  void voidBooks(Reason reason) {
    generation++;
    voidReason = reason;
  }

  /** Sets the warnings that only the engine can give, and says whether they changed. */
  boolean setFindings(List<String> next) {
    boolean changed = !findings.equals(next);
    findings = next;
    return changed;
  }

  /** Sets a warning of the trade accounts, or withdraws it, and says whether that is a change. */
  boolean warn(String topic, String text) {
    String before =
        text.isEmpty() ? accountWarnings.remove(topic) : accountWarnings.put(topic, text);
    return !text.equals(before == null ? "" : before);
  }

  boolean hasWarning(String topic) {
    return accountWarnings.containsKey(topic);
  }

  /** The feed's status with the engine's findings added. */
  FeedStatus status() {
    List<String> warnings = new ArrayList<>(status.warnings());
    warnings.addAll(findings);
    warnings.addAll(accountWarnings.values());
    return new FeedStatus(
        status.feed(),
        status.venueType(),
        status.market(),
        status.state(),
        status.reason(),
        status.endpoint(),
        status.sinceNs(),
        warnings);
  }

  boolean isLive() {
    return status.state() == FeedStatus.State.LIVE;
  }

  /** Whether it is meant to send nothing at present. */
  boolean isIdle() {
    return status.state() == FeedStatus.State.CLOSED || status.state() == FeedStatus.State.DISABLED;
  }

  /** When it last showed that it worked before its last failure; never, if it has not failed. */
  long lastHeardBeforeFailureNs() {
    return heardBeforeFailureNs;
  }

  boolean isRecovering() {
    return status.state() == FeedStatus.State.RECOVERING;
  }

  /** The best state that any of its books can have. */
  Book.State ceiling() {
    return isLive() ? Book.State.LIVE : isRecovering() ? Book.State.RECOVERING : Book.State.STALE;
  }

  /** Why its books are not live: the feed's reason, or else why they were voided. */
  Reason reason() {
    Reason own = status.reason();
    return isLive() || own == null ? voidReason : own;
  }

  long firstLiveNs() {
    return firstLiveNs;
  }

  long liveSinceNs() {
    return liveSinceNs;
  }

  /** When it last stopped being live, or {@link Times#NONE} if it never has. */
  long failedNs() {
    return failedNs;
  }

  private static Reason.@Nullable Code codeOf(FeedStatus status) {
    return status.reason() == null ? null : status.reason().code();
  }
}
