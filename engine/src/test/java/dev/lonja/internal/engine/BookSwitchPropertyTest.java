package dev.lonja.internal.engine;

import static dev.lonja.internal.engine.EngineRig.ID;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Events;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Two sources of one random market. Each lags by its own time, and one may conflate. */
class BookSwitchPropertyTest {
  private static final int SEEDS = Integer.getInteger("lonja.seeds", 200);
  private static final int CHANGES = 120;
  private static final int CONFLATION_MS = 200;

  /** The bid's size at one time; or, if the size is 0, a failure of the feed. */
  private record Step(long timeMs, String feed, int size) {}

  @Test
  void healthySourcesNeverStallEvenWhenStatesRecur() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      int[] sizes = random.ints(CHANGES, 1, 4).toArray();
      EngineRig rig = play(steps(random, sizes, times(random)), sizes[0]);
      assertThat(rig.engine.rules("intra").values()).as("seed %d", seed).isEmpty();
      assertThat(rig.shown()).isEqualTo("LIVE intra " + sizes[CHANGES - 1] + "@100 |");
    }
  }

  @Test
  void aFailureOrAStallNeverTakesTheBookBackAndTheLastBookIsShown() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      int[] sizes = new int[CHANGES];
      Arrays.setAll(sizes, i -> i + 1);
      long[] times = times(random);
      List<Step> steps = steps(random, sizes, times);
      long stopMs = times[CHANGES / 2] + random.nextInt(500);
      steps.removeIf(step -> step.feed.equals("intra") && step.timeMs > stopMs);
      if (random.nextBoolean()) {
        steps.add(new Step(stopMs + 1, "intra", 0));
      }
      EngineRig rig = play(steps, sizes[0]);
      assertThat(rig.all(Book.class))
          .as("seed %d", seed)
          .map(book -> book.bids().size(0))
          .isSorted();
      assertThat(rig.shown()).as("seed %d", seed).isEqualTo("LIVE fix " + CHANGES + "@100 |");
    }
  }

  /** Bursts, with pauses between them. */
  private static long[] times(Random random) {
    long[] times = new long[CHANGES];
    int burst = 2 + random.nextInt(40);
    for (int i = 1; i < CHANGES; i++) {
      boolean pause = i == 1 || i == CHANGES - 1 || random.nextInt(burst) == 0;
      times[i] = times[i - 1] + (pause ? 300 + random.nextInt(5000) : 3 + random.nextInt(30));
    }
    return times;
  }

  private static List<Step> steps(Random random, int[] sizes, long[] times) {
    List<Step> steps = new ArrayList<>();
    String conflating = List.of("intra", "fix", "neither").get(random.nextInt(3));
    for (String feed : List.of("intra", "fix")) {
      int lagMs = random.nextInt(feed.equals("intra") ? 500 : 1500);
      int interval = feed.equals(conflating) ? CONFLATION_MS : 1;
      int sent = sizes[0];
      for (int i = 1; i < CHANGES; i++) {
        long slot = times[i] / interval;
        if ((i == CHANGES - 1 || times[i + 1] / interval != slot) && sizes[i] != sent) {
          sent = sizes[i];
          steps.add(new Step((slot + 1) * interval + lagMs, feed, sent));
        }
      }
    }
    return steps;
  }

  private static EngineRig play(List<Step> steps, int firstSize) {
    EngineRig rig = new EngineRig();
    for (String feed : List.of("intra", "fix")) {
      rig.set(feed, LIVE);
      rig.send(feed, Events.book(ID, firstSize + "@100 |"));
    }
    long startNs = rig.nowNs;
    steps.sort(Comparator.comparingLong(Step::timeMs));
    for (Step step : steps) {
      long waitNs = startNs + step.timeMs * Times.MILLISECOND - rig.nowNs;
      rig.advance(Duration.ofNanos(Math.max(0, waitNs)));
      if (step.size == 0) {
        rig.set(step.feed, DOWN);
      } else {
        rig.send(step.feed, Events.book(ID, step.size + "@100 |"));
      }
    }
    rig.advance(Duration.ofSeconds(12));
    return rig;
  }
}
