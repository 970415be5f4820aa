package dev.lonja.internal.fix;

import dev.lonja.internal.model.Times;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Puts one connection's messages in order. What comes behind a gap is held, within limits, until
 * the gap is resent or filled: so an old message is never applied over a newer one.
 */
final class Sequencer {
  static final int MAX_HELD_BYTES = 4 << 20;
  private static final long RESEND_TIMEOUT_NS = 5 * Times.SECOND;

  /** Where the messages go, and what the gaps call for. */
  interface Listener {
    void onNext(FixMessage message);

    /** These numbers are missing. */
    void onGap(long first, long last);

    /** These numbers will never come. */
    void onSkipped(long first, long last);

    /** A resent message from before the Logon. */
    void onBacklog(FixMessage message);

    /** The order cannot be restored on this connection. */
    void onBroken(String why);
  }

  private final SequenceNumbers numbers;
  private final Listener listener;
  private final NavigableMap<Long, byte[]> held = new TreeMap<>();
  private final FixMessage released = new FixMessage();
  private int heldBytes;
  private long askedUpTo;
  private long filledUpTo;
  private long backlogNext;
  private long backlogEnd;
  private long deadlineNs = Times.NEVER;
  private boolean closed;

  Sequencer(SequenceNumbers numbers, Listener listener) {
    this.numbers = numbers;
    this.listener = listener;
  }

  /**
   * Goes on from the venue's Logon. Nothing waits for numbers missed before it: their subscriptions
   * have ended, so they cannot bear on any book that is sent from now on.
   */
  void begin(long logonSequence) {
    backlogNext = numbers.nextIncoming;
    backlogEnd = logonSequence;
    numbers.nextIncoming = logonSequence + 1;
  }

  boolean hasGap() {
    return deadlineNs != Times.NEVER;
  }

  void accept(FixMessage message, long nowNs) {
    long sequence = message.sequence();
    long expected = numbers.nextIncoming;
    if (message.type().equals("4")) {
      onSequenceReset(message);
    } else if (sequence == expected) {
      numbers.nextIncoming++;
      listener.onNext(message);
    } else if (sequence > expected) {
      hold(message);
    } else if (!message.isPossibleDuplicate()) {
      listener.onBroken("MsgSeqNum too low, expecting " + expected + " but received " + sequence);
    } else if (sequence >= backlogNext && sequence < backlogEnd) {
      backlogNext = sequence + 1;
      listener.onBacklog(message);
    }
    if (hasGap() || !held.isEmpty() || filledUpTo > numbers.nextIncoming) {
      catchUp();
      watchGap(numbers.nextIncoming > expected, nowNs);
    }
  }

  void onTimer(long nowNs) {
    if (nowNs >= deadlineNs) {
      listener.onBroken("the venue did not resend message " + numbers.nextIncoming);
    }
  }

  /** Stops releasing messages, even in the middle of doing so. */
  void close() {
    closed = true;
    held.clear();
  }

  private void onSequenceReset(FixMessage message) {
    boolean gapFill = message.find(123) && message.code() == 'Y';
    long next = message.require(36).number();
    if (gapFill && message.sequence() > numbers.nextIncoming) {
      hold(message);
    } else {
      filledUpTo = Math.max(filledUpTo, next);
    }
  }

  private void hold(FixMessage message) {
    byte[] copy = message.copy();
    heldBytes += held.putIfAbsent(message.sequence(), copy) == null ? copy.length : 0;
    if (heldBytes > MAX_HELD_BYTES) {
      listener.onBroken("too much came behind the missing message " + numbers.nextIncoming);
    }
  }

  /** A gap fill may reach over messages that we hold. Those are good, and are not given up. */
  private void catchUp() {
    while (!closed) {
      Map.Entry<Long, byte[]> first = held.firstEntry();
      long expected = numbers.nextIncoming;
      if (first != null && first.getKey() <= expected) {
        held.pollFirstEntry();
        heldBytes -= first.getValue().length;
        release(released.wrap(first.getValue()));
      } else if (filledUpTo > expected) {
        numbers.nextIncoming = first == null ? filledUpTo : Math.min(filledUpTo, first.getKey());
        listener.onSkipped(expected, numbers.nextIncoming - 1);
      } else {
        return;
      }
    }
  }

  private void release(FixMessage message) {
    if (message.type().equals("4")) {
      onSequenceReset(message);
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
