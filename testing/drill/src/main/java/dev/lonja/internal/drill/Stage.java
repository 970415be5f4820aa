package dev.lonja.internal.drill;

import dev.lonja.internal.simulator.Venues;
import dev.lonja.v1.FeedAction;
import dev.lonja.v1.OperateFeedRequest;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Simulated venues, Lonja and a judged client, on the real clock or on a virtual one. */
public interface Stage {
  /** The judge of the client's stream. */
  Judge judge();

  /** The time, in UTC nanoseconds. */
  long nowNs();

  /** Lets a few milliseconds go by. */
  void tick();

  /** Acts on the venues, and returns once that has taken effect. */
  void apply(Consumer<Venues> action);

  /** Whether this is true of the venues now. */
  default boolean holds(Predicate<Venues> condition) {
    AtomicBoolean holds = new AtomicBoolean();
    apply(venues -> holds.set(condition.test(venues)));
    return holds.get();
  }

  /** Sets how many events a second happen by themselves; 0 stills the markets. */
  void rate(int eventsPerSecond);

  /** Acts as an operator. */
  void operate(OperateFeedRequest request);

  default void operate(String feed, FeedAction action) {
    operate(OperateFeedRequest.newBuilder().setFeed(feed).setAction(action).build());
  }

  /** Reloads the first configuration with these feeds' calendars added, which may be none. */
  void reschedule(String calendars);

  /** Sets whether the name of MexFix's host can be looked up. */
  void resolveNames(boolean resolve);

  /** Ends Lonja and starts it again, with what it had stored. */
  void restart();

  /** Lets time go by until the condition holds, and says whether it did within the limit. */
  default boolean await(Duration limit, BooleanSupplier condition) {
    long endNs = nowNs() + limit.toNanos();
    while (!condition.getAsBoolean()) {
      if (nowNs() >= endNs) {
        return false;
      }
      tick();
    }
    return true;
  }

  default void pass(Duration time) {
    await(time, () -> false);
  }

  /**
   * Stills the markets, waits for the client to hold their truth, and judges every trade so far.
   * Says whether every book became live and right within the limit.
   */
  default boolean settle(Duration limit) {
    rate(0);
    Judge judge = judge();
    await(limit, () -> judge.booksBehind().isEmpty() && judge.oracle().tradesOutstanding() == 0);
    boolean right = judge.booksBehind().isEmpty();
    judge.oracle().settle(Long.MAX_VALUE);
    return right;
  }
}
