package dev.lonja.internal.fix;

import java.util.Collection;
import java.util.Date;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import quickfix.MessageStore;

/**
 * QuickFIX/J's store for one connection. Requests of this connection can be resent; any older
 * number is gap-filled, as its subscription ended with its connection.
 */
final class QuickFixStore implements MessageStore {
  private static final int MAX_REQUESTS = 20_000;

  /** QuickFIX/J cannot parse a group without a dictionary, so it is given the header alone. */
  private record Request(String header, FixBody body) {}

  private final SequenceNumbers numbers;
  private final NavigableMap<Integer, Request> requests = new TreeMap<>();

  /** Counts the messages shown to QuickFIX/J. The venue's own numbers may not fit an int. */
  private int nextShown = 1;

  QuickFixStore(SequenceNumbers numbers) {
    this.numbers = numbers;
  }

  void keep(int sequence, String header, FixBody body) {
    requests.put(sequence, new Request(header, body));
    if (requests.size() > MAX_REQUESTS) {
      requests.pollFirstEntry();
    }
  }

  @Nullable FixBody body(int sequence) {
    Request request = requests.get(sequence);
    return request == null ? null : request.body();
  }

  @Override
  public boolean set(int sequence, String message) {
    return true;
  }

  @Override
  public void get(int first, int last, Collection<String> messages) {
    if (first <= last) {
      requests.subMap(first, true, last, true).values().forEach(r -> messages.add(r.header()));
    }
  }

  @Override
  public int getNextSenderMsgSeqNum() {
    return numbers.nextOutgoing();
  }

  @Override
  public void setNextSenderMsgSeqNum(int next) {
    numbers.advanceOutgoing(next);
  }

  @Override
  public void incrNextSenderMsgSeqNum() {
    numbers.advanceOutgoing(numbers.nextOutgoing() + 1);
  }

  @Override
  public int getNextTargetMsgSeqNum() {
    return nextShown;
  }

  @Override
  public void setNextTargetMsgSeqNum(int next) {
    nextShown = next;
  }

  @Override
  public void incrNextTargetMsgSeqNum() {
    nextShown++;
  }

  @Override
  @SuppressWarnings("JavaUtilDate") // The interface asks for one.
  public Date getCreationTime() {
    return new Date(0);
  }

  /** Comes only with a Logon that says {@code 141=Y}, for which the numbers are already at 1. */
  @Override
  public void reset() {
    nextShown = 1;
  }

  @Override
  public void refresh() {}
}
