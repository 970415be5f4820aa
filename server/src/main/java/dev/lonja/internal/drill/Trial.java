package dev.lonja.internal.drill;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.v1.FeedAction;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One fault of the drill, and how to time it.
 *
 * @param pinned the venue that must serve alone meanwhile, so that no standby hides its recovery
 */
public record Trial(
    String name,
    Course course,
    @Nullable Venue pinned,
    Consumer<Stage> begin,
    Consumer<Stage> end) {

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

  /**
   * Runs it on a stage where all is live, and leaves the stage so unless the books never recover.
   */
  public Outcome run(Stage stage, Duration patience) {
    return run(stage, patience, EVENTS_PER_SECOND);
  }

  Outcome run(Stage stage, Duration patience, int eventsPerSecond) {
    Judge judge = stage.judge();
    Score before = judge.score();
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

  /** MexDer must go back to INTRA, unless it is pinned. */
  private boolean awaitReturn(Stage stage, Duration patience) {
    return pinned != null
        || stage.await(patience, () -> stage.judge().booksFrom(Venue.MEXFIX.feed()) == 0);
  }

  private static long between(long fromNs, long toNs) {
    return fromNs == Times.NONE || toNs == Times.NONE
        ? Outcome.NO_TIME
        : Math.max(0, toNs - fromNs);
  }
}
