package dev.lonja.internal.drill;

import dev.lonja.internal.simulator.Fault;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.v1.FeedAction;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/** Faults and operators' acts at seeded times, which overlap as they happen to. */
final class Schedule {
  private record Step(long afterMs, String what, Consumer<VirtualStage> action) {}

  private static final List<FeedAction> BLOWS =
      List.of(
          FeedAction.FEED_ACTION_RECONNECT,
          FeedAction.FEED_ACTION_RESYNC,
          FeedAction.FEED_ACTION_DROP_RESUME_POINT);

  private final Random random;
  private final List<Step> steps = new ArrayList<>();
  private final List<String> done = new ArrayList<>();

  /**
   * Draws that many faults, to begin within the time. Half are short; the others last for up to
   * half of the time and a second.
   */
  Schedule(Random random, int faults, Duration within, List<Fault> choice) {
    this.random = random;
    for (int i = 0; i < faults; i++) {
      long beginMs = random.nextLong(within.toMillis());
      int longestMs = random.nextBoolean() ? 400 : (int) within.toMillis() / 2 + 1_000;
      long endMs = beginMs + 1 + random.nextInt(longestMs);
      Fault fault = choice.get(random.nextInt(choice.size()));
      if (random.nextInt(7) == 0) {
        addOwnDoing(fault.venue(), beginMs, endMs);
      } else {
        steps.add(new Step(beginMs, "begin " + fault, stage -> stage.apply(fault::begin)));
        steps.add(new Step(endMs, "end " + fault, stage -> stage.apply(fault::end)));
      }
    }
    steps.sort(Comparator.comparingLong(Step::afterMs));
  }

  void play(VirtualStage stage, Consumer<String> trace) {
    long startNs = stage.nowNs();
    for (Step step : steps) {
      stage.pass(Duration.ofMillis(step.afterMs).minusNanos(stage.nowNs() - startNs));
      String line = Instant.ofEpochSecond(0, stage.nowNs()) + " " + step.what;
      done.add(line);
      trace.accept(line);
      step.action.accept(stage);
    }
  }

  /** What has been played, a step on each line. */
  @Override
  public String toString() {
    return String.join("\n", done);
  }

  private void addOwnDoing(Venue venue, long beginMs, long endMs) {
    String feed = venue.feed();
    switch (random.nextInt(5)) {
      case 0 -> {
        add(beginMs, feed, FeedAction.FEED_ACTION_STOP);
        add(endMs, feed, FeedAction.FEED_ACTION_START);
      }
      case 1 -> {
        add(beginMs, feed, FeedAction.FEED_ACTION_PIN);
        add(endMs, feed, FeedAction.FEED_ACTION_RELEASE);
      }
      case 2 -> steps.add(new Step(beginMs, "crash " + feed, stage -> stage.crash(feed)));
      default -> add(beginMs, feed, BLOWS.get(random.nextInt(BLOWS.size())));
    }
  }

  private void add(long afterMs, String feed, FeedAction action) {
    steps.add(new Step(afterMs, action + " " + feed, stage -> stage.operate(feed, action)));
  }
}
