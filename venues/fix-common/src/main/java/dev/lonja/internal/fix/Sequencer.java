package dev.lonja.internal.fix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Puts one connection's messages in order. What comes behind a gap is held, within limits, until
 * the gap is resent or filled: so an old message is never applied over a newer one. What follows a
 * Logon is held in the same way for the {@link Backlog}, but only while that keeps coming.
 */
final class Sequencer {
  static final Rule BACKLOG_LATE =
      new Rule(
          "backlog_late",
          "The venue was slow to resend what was missed before a Logon, so newer data went first.");
  static final int MAX_HELD_BYTES = 4 << 20;
  private static final long BACKLOG_WAIT_NS = Times.SECOND;
  private static final int MAX_BACKLOG_REQUESTS = 3;
  private static final long RESEND_TIMEOUT_NS = 5 * Times.SECOND;

  /** Where the messages go, and what the gaps call for. */
  interface Listener {
    void onNext(FixMessage message);

    /** These numbers are missing. */
    void onGap(long first, long last);

    /** These numbers will never come. */
    void onSkipped(long first, long last);

    /** These numbers from before the Logon are missing, or some of them. */
    void onBacklogMissing(long first, long last);

    /** A message breaks the rules of numbering, and has no effect. */
    void onFault(FixMessage message, SessionFault fault);

    /** A resent message from before the Logon. */
    void onBacklog(FixMessage message);

    /** The order cannot be restored on this connection. */
    void onBroken(String why);
  }

  private final SequenceNumbers numbers;
  private final Backlog backlog;
  private final EventSink sink;
  private final Listener listener;
  private final NavigableMap<Long, byte[]> held = new TreeMap<>();
  private final FixMessage released = new FixMessage();
  private int heldBytes;
  private long askedUpTo;
  private long filledUpTo;
  private int backlogRequests;
  private long backlogRequestNs = Times.NEVER;

  /** Until when newer messages wait for the next message of the backlog. */
  private long backlogWaitNs = Times.NEVER;

  private long deadlineNs = Times.NEVER;
  private boolean closed;

  Sequencer(SequenceNumbers numbers, EventSink sink, Listener listener) {
    backlog = numbers.backlog;
    this.sink = sink;
    this.numbers = numbers;
    this.listener = listener;
  }

  /** Asks for the backlog, if there is one, and holds newer messages for it. */
  void fetchBacklog(long nowNs) {
    if (!backlog.isEmpty()) {
      backlogWaitNs = hasGap() ? Times.NEVER : nowNs + BACKLOG_WAIT_NS;
      backlogRequests = 0;
      askForBacklog(nowNs);
    }
  }

  boolean hasGap() {
    return deadlineNs != Times.NEVER;
  }

  /** Whether any message is missing or held. */
  boolean isWaiting() {
    return hasGap() || !held.isEmpty();
  }

  void accept(FixMessage message, long nowNs) {
    long sequence = message.sequence();
    long expected = numbers.nextIncoming;
    if (message.type().equals("4")) {
      onSequenceReset(message, nowNs);
    } else if (sequence == expected && backlogWaitNs == Times.NEVER) {
      numbers.nextIncoming++;
      listener.onNext(message);
    } else if (sequence >= expected) {
      hold(message);
    } else if (!message.isPossibleDuplicate()) {
      onTooLow(message);
    } else if (backlog.remove(sequence)) {
      onBacklogProgress(nowNs);
      listener.onBacklog(message);
    }
    if (hasGap() || !held.isEmpty() || filledUpTo > numbers.nextIncoming) {
      goOn(expected, nowNs);
    }
  }

  void onTimer(long nowNs) {
    if (nowNs >= deadlineNs) {
      listener.onBroken("the venue did not resend message " + numbers.nextIncoming);
    } else if (nowNs >= backlogWaitNs) {
      stopWaitingForBacklog();
      goOn(numbers.nextIncoming, nowNs);
    } else if (nowNs >= backlogRequestNs) {
      askForBacklog(nowNs);
    }
  }

  long dueNs() {
    return Math.min(deadlineNs, Math.min(backlogWaitNs, backlogRequestNs));
  }

  /**
   * Stops releasing messages, even in the middle of doing so.
   *
   * @return how many of the messages that were not released are News, or may be
   */
  long close() {
    long unreleased = held.isEmpty() ? 0 : held.lastKey() + 1 - numbers.nextIncoming;
    FixMessage message = new FixMessage();
    for (byte[] bytes : held.values()) {
      unreleased -= message.wrap(bytes).type().equals("B") ? 0 : 1;
    }
    closed = true;
    held.clear();
    return Math.max(0, unreleased);
  }

  private void askForBacklog(long nowNs) {
    backlogRequests++;
    backlogRequestNs = nextBacklogRequestNs(nowNs);
    listener.onBacklogMissing(backlog.first(), backlog.last());
  }

  private long nextBacklogRequestNs(long nowNs) {
    return backlog.isEmpty() || backlogRequests >= MAX_BACKLOG_REQUESTS
        ? Times.NEVER
        : nowNs + RESEND_TIMEOUT_NS * backlogRequests;
  }

  private void onBacklogProgress(long nowNs) {
    backlogRequestNs = nextBacklogRequestNs(nowNs);
    if (backlogWaitNs != Times.NEVER) {
      backlogWaitNs = backlog.isEmpty() ? Times.NEVER : nowNs + BACKLOG_WAIT_NS;
    }
  }

  private void stopWaitingForBacklog() {
    backlogWaitNs = Times.NEVER;
    sink.count(BACKLOG_LATE);
  }

  private void goOn(long expectedBefore, long nowNs) {
    if (backlogWaitNs == Times.NEVER) {
      catchUp(nowNs);
      watchGap(numbers.nextIncoming > expectedBefore, nowNs);
    }
  }

  private void onTooLow(FixMessage message) {
    String text = "MsgSeqNum too low, expecting %d but received %d";
    listener.onBroken(text.formatted(numbers.nextIncoming, message.sequence()));
  }

  private void onSequenceReset(FixMessage message, long nowNs) {
    boolean gapFill = message.find(123) && message.code() == 'Y';
    long next = message.require(36).number();
    long sequence = message.sequence();
    long expected = numbers.nextIncoming;
    if (gapFill ? next <= sequence : next < expected) {
      listener.onFault(message, SessionFault.ofLowering(next, gapFill ? sequence + 1 : expected));
    } else if (gapFill && sequence > expected) {
      hold(message);
    } else {
      filledUpTo = Math.max(filledUpTo, next);
      if (backlog.fill(gapFill ? sequence : 1, next)) {
        onBacklogProgress(nowNs);
      }
    }
  }

  private void hold(FixMessage message) {
    byte[] copy = message.copy();
    heldBytes += held.putIfAbsent(message.sequence(), copy) == null ? copy.length : 0;
    if (heldBytes > MAX_HELD_BYTES && backlogWaitNs != Times.NEVER) {
      stopWaitingForBacklog();
    } else if (heldBytes > MAX_HELD_BYTES) {
      listener.onBroken("too much came behind the missing message " + numbers.nextIncoming);
    }
  }

  /** A gap fill may reach over messages that we hold. Those are good, and are not given up. */
  private void catchUp(long nowNs) {
    while (!closed) {
      Map.Entry<Long, byte[]> first = held.firstEntry();
      long expected = numbers.nextIncoming;
      if (first != null && first.getKey() <= expected) {
        held.pollFirstEntry();
        heldBytes -= first.getValue().length;
        release(released.wrap(first.getValue()), nowNs);
      } else if (filledUpTo > expected) {
        numbers.nextIncoming = first == null ? filledUpTo : Math.min(filledUpTo, first.getKey());
        listener.onSkipped(expected, numbers.nextIncoming - 1);
      } else {
        return;
      }
    }
  }

  private void release(FixMessage message, long nowNs) {
    if (message.type().equals("4")) {
      onSequenceReset(message, nowNs);
    } else if (message.sequence() == numbers.nextIncoming) {
      numbers.nextIncoming++;
      listener.onNext(message);
    }
  }

  private void watchGap(boolean advanced, long nowNs) {
    if (held.isEmpty()) {
      deadlineNs = Times.NEVER;
    } else if (numbers.nextIncoming > askedUpTo) {
      askedUpTo = held.firstKey() - 1;
      deadlineNs = nowNs + RESEND_TIMEOUT_NS;
      listener.onGap(numbers.nextIncoming, askedUpTo);
    } else if (advanced) {
      deadlineNs = nowNs + RESEND_TIMEOUT_NS;
    }
  }
}
