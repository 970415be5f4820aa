package dev.lonja.internal.drill;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.Venues;
import dev.lonja.v1.FeedAction;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One fault of the drill, and how to time it.
 *
 * @param pinned the venue that must serve alone meanwhile, so that no standby hides its recovery
 * @param lossless whether the venues as they now are allow a full recovery, so that a gap fails
 */
public record Trial(
    String name,
    Course course,
    @Nullable Venue pinned,
    Consumer<Stage> begin,
    Consumer<Stage> end,
    Predicate<Venues> lossless) {

  /** What a fault does to the books. It says only how long to keep the fault on. */
  public enum Course {
    /** They should never notice. */
    UNNOTICED,
    /** They should be back while the fault is still on. */
    HEALS,
    /** They cannot be back until it is over. */
    LASTS
  }

  static final int EVENTS_PER_SECOND = 1_000;

  private static final Duration LEAD = Duration.ofMillis(100);
  private static final Duration HOLD = Duration.ofMillis(300);

  /** A fault from which the protocols allow a full recovery under every reading. */
  Trial(
      String name,
      Course course,
      @Nullable Venue pinned,
      Consumer<Stage> begin,
      Consumer<Stage> end) {
    this(name, course, pinned, begin, end, venues -> true);
  }

  /** The same fault, as one that can lose something for good. */
  Trial lossy() {
    return new Trial(name, course, pinned, begin, end, venues -> false);
  }

  /** The same fault, as one that can lose something for good if the venues are in this state. */
  Trial lossyIf(Predicate<Venues> cause) {
    return new Trial(name, course, pinned, begin, end, cause.negate());
  }

  /**
   * Runs it on a stage where all is live, and leaves the stage so unless the books never recover.
   */
  public Outcome run(Stage stage, Duration patience) {
    return run(stage, patience, EVENTS_PER_SECOND);
  }

  Outcome run(Stage stage, Duration patience, int eventsPerSecond) {
    Judge judge = stage.judge();
    Score before = judge.score();
    expectLosses(stage, !stage.holds(lossless));
    if (pinned != null) {
      stage.operate(pinned.feed(), FeedAction.FEED_ACTION_PIN);
    }
    awaitReturn(stage, patience);
    stage.rate(eventsPerSecond);
    stage.pass(LEAD);

    judge.startTiming(stage.nowNs());
    begin.accept(stage);
    hold(stage, patience);
    boolean healed = judge.isServed();
    long endedNs = stage.nowNs();
    long healedNs = judge.servedNs();
    end.accept(stage);
    boolean recovered = stage.await(patience, judge::isServed);
    long detectedNs = judge.detectedNs();
    long outageNs = healed ? between(detectedNs, healedNs) : between(endedNs, judge.servedNs());

    recovered &= stage.await(patience, judge::isAllLive) && awaitReturn(stage, patience);
    recovered &= stage.settle(patience);
    if (pinned != null) {
      stage.operate(pinned.feed(), FeedAction.FEED_ACTION_RELEASE);
    }
    return new Outcome(
        name,
        between(judge.startedNs(), detectedNs),
        outageNs,
        recovered,
        judge.score().minus(before));
  }

  /**
   * A gap is excused if it began while losses were expected. The server may date a gap's start a
   * few seconds early, so a fault that allows no gap must begin after that time.
   */
  static void expectLosses(Stage stage, boolean expected) {
    if (stage.judge().oracle().expectLosses(expected) && !expected) {
      stage.pass(Drill.LAST_WORD);
    }
  }

  private void hold(Stage stage, Duration patience) {
    Judge judge = stage.judge();
    if (course != Course.UNNOTICED) {
      stage.await(patience, () -> judge.detectedNs() != Times.NONE);
    }
    if (course == Course.HEALS) {
      stage.await(patience, judge::isServed);
      stage.pass(LEAD);
    } else {
      stage.pass(HOLD);
    }
  }

  /** MexDer must be with the feed that is pinned, or else back with INTRA. */
  private boolean awaitReturn(Stage stage, Duration patience) {
    Venue standby = pinned == Venue.MEXFIX ? Venue.INTRA : Venue.MEXFIX;
    return stage.await(patience, () -> stage.judge().booksFrom(standby.feed()) == 0);
  }

  private static long between(long fromNs, long toNs) {
    return fromNs == Times.NONE || toNs == Times.NONE
        ? Outcome.NO_TIME
        : Math.max(0, toNs - fromNs);
  }
}
