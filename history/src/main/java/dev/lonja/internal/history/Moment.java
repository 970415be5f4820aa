package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import org.jspecify.annotations.Nullable;

/**
 * The state of some instruments as of a time, which may move on to later times. It holds all that
 * was received up to that time and at it. Any thread may call it.
 */
final class Moment implements AutoCloseable {
  /** Towards a time that is further away, it is quicker to begin again from a full state. */
  private static final int MOST_STEPS = 200_000;

  private final Journal journal;
  private final Needs needs;
  private final MemoryBudget.Account account;
  private final Charge charge;
  private @Nullable Playback playback;

  /** The steps since the last time that was reached; -1 on the way from a full state. */
  private int steps;

  private boolean closed;

  Moment(Journal journal, Needs needs, MemoryBudget.Account account) {
    this.journal = journal;
    this.needs = needs;
    this.account = account;
    charge = new Charge(account);
  }

  /** Takes one turn towards a time. The result is the hub of that time, once that is reached. */
  synchronized @Nullable Hub moveTo(long timeNs) {
    account.requireOpen();
    if (closed) {
      throw Pace.ended();
    }
    if (playback == null) {
      Reading.Filter filter = needs.filter(Reading.States.ALL, journal, timeNs, account);
      playback = new Playback(journal.read(timeNs, filter), Playback.Use.SNAPSHOTS);
      steps = -1;
    }
    Playback moving = playback;
    int states = moving.statesRead();
    boolean arrived = Turn.finishes(() -> moving.step(timeNs));
    charge.set(moving.bytes());
    // After a hole, the hub would go on showing the instruments that ended within the hole.
    boolean leftHole = moving.statesRead() != states;
    if (steps >= 0 && (leftHole || steps > MOST_STEPS)) {
      forget();
      return null;
    }
    steps = arrived ? 0 : steps < 0 ? steps : steps + Turn.STEPS;
    return arrived ? moving.hub() : null;
  }

  /** Has the next move begin from a full state. */
  synchronized void forget() {
    if (playback != null) {
      playback.close();
      playback = null;
    }
    charge.set(0);
  }

  @Override
  public synchronized void close() {
    closed = true;
    forget();
  }
}
