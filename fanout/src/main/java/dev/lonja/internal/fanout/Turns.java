package dev.lonja.internal.fanout;

import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Whose turn it is to be sent to. Each slice of work is bounded. The loop's thread owns it. */
final class Turns {
  /**
   * The steps that one slice may spend on streams that keep up, and on each other kind of stream.
   */
  private static final int PROMPT_STEPS = 8192;

  private static final int BULKY_STEPS = 256;

  /** Handing a frame to its outlet costs about as much as this many steps. */
  private static final int STEPS_PER_FRAME = 32;

  private final Frame frame;
  private final Consumer<Subscriber> onLost;
  private final ArrayDeque<Subscriber> prompt = new ArrayDeque<>();
  private final ArrayDeque<Subscriber> catchingUp = new ArrayDeque<>();

  /** Those that are opening or changing. A crowd of them must not keep the others behind. */
  private final ArrayDeque<Subscriber> joining = new ArrayDeque<>();

  /** Those whose interval has not passed. */
  private final List<Subscriber> waiting = new ArrayList<>();

  private long nextDueNs = Times.NEVER;

  Turns(Frame frame, Consumer<Subscriber> onLost) {
    this.frame = frame;
    this.onLost = onLost;
  }

  void schedule(Subscriber subscriber) {
    if (!subscriber.scheduled) {
      subscriber.scheduled = true;
      prompt.add(subscriber);
    }
  }

  void hurry(Subscriber subscriber) {
    subscriber.hurry();
    nextDueNs = waiting.isEmpty() ? nextDueNs : 0;
    schedule(subscriber);
  }

  boolean hasWork() {
    return !prompt.isEmpty() || !catchingUp.isEmpty() || !joining.isEmpty() || nextDueNs == 0;
  }

  long nextDueNs() {
    return nextDueNs;
  }

  void work(long nowNs) {
    if (nowNs >= nextDueNs) {
      prompt.addAll(waiting);
      waiting.clear();
      nextDueNs = Times.NEVER;
    }
    for (int steps = 0; steps < PROMPT_STEPS && !prompt.isEmpty(); ) {
      Subscriber subscriber = prompt.remove();
      if (subscriber.dueNs() <= nowNs && subscriber.reader.isBulky()) {
        (subscriber.reader.isChanging() ? joining : catchingUp).add(subscriber);
      } else {
        steps += takeTurn(subscriber, nowNs);
      }
    }
    workOnBulky(catchingUp, nowNs);
    workOnBulky(joining, nowNs);
  }

  private void workOnBulky(ArrayDeque<Subscriber> bulky, long nowNs) {
    for (int steps = 0; steps < BULKY_STEPS && !bulky.isEmpty(); ) {
      steps += takeTurn(bulky.remove(), nowNs);
    }
  }

  /** Takes a subscriber out of the list in which it may wait for an hour. */
  void forget(Subscriber subscriber) {
    waiting.remove(subscriber);
  }

  private int takeTurn(Subscriber subscriber, long nowNs) {
    if (subscriber.closed || !subscriber.hasWork()) {
      subscriber.scheduled = false;
      return 0;
    }
    if (subscriber.dueNs() > nowNs) {
      waiting.add(subscriber);
      nextDueNs = Math.min(nextDueNs, subscriber.dueNs());
      return 0;
    }
    // A blocked stream stays marked as scheduled, and so costs nothing until its outlet is ready.
    subscriber.blocked = !subscriber.isReady(nowNs);
    if (subscriber.blocked) {
      return 0;
    }
    int steps = subscriber.send(frame, nowNs);
    subscriber.scheduled = subscriber.hasWork();
    if (subscriber.reader.lost) {
      onLost.accept(subscriber);
    } else if (subscriber.scheduled) {
      prompt.add(subscriber);
    }
    return steps + STEPS_PER_FRAME;
  }
}
