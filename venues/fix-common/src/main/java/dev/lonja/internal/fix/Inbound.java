package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;

/**
 * What one connection receives while it is logged on. It answers the session's messages, has gaps
 * repaired, and says when silence or a missing message puts the books in doubt.
 */
final class Inbound implements Sequencer.Listener {
  static final Rule RESET =
      new Rule(
          "reset_while_logged_on",
          "The venue sent a Logon with 141=Y on a live connection, which was answered in kind.");

  private static final Reason NUMBERS_RESET =
      new Reason(
          Reason.Code.NEW_SESSION,
          "the venue started its numbers again, which may have ended the subscriptions");

  private final Connection.Owner owner;
  private final FeedPort port;
  private final SequenceNumbers numbers;
  private final SessionStatus status;
  private final FixDialect dialect;
  private final boolean canResend;
  private final Outbound outbound;
  private final SendingClock clock;
  private final SilenceProbe probe;
  private final Delivery delivery;
  private final LostNews lostNews;

  private Sequencer sequencer;
  private long nowNs;
  private long resetNs;
  private long firstDataNs = Times.NEVER;
  private boolean begun;
  private boolean closed;

  Inbound(Connection.Context context, Connection.Owner owner, Outbound outbound) {
    this.owner = owner;
    this.outbound = outbound;
    port = context.port();
    numbers = context.numbers();
    status = context.status();
    dialect = context.dialect();
    canResend = context.protocol().numbering() != FixProtocol.Numbering.PER_CONNECTION;
    clock = new SendingClock(dialect.timestampZone());
    lostNews = numbers.lostNews;
    probe = new SilenceProbe(context.settings(), port, status, outbound::send);
    delivery = new Delivery(context, probe);
    sequencer = new Sequencer(numbers, port, this);
  }

  /** When market data first came, or {@link Times#NEVER}. */
  long firstDataNs() {
    return firstDataNs;
  }

  void onData(long timeNs) {
    firstDataNs = Math.min(firstDataNs, timeNs);
  }

  /** Begins with the venue's answer to the Logon that was sent at {@code askedNs}. */
  void begin(FixMessage logon, long askedNs, long timeNs) {
    nowNs = timeNs;
    begun = true;
    lostNews.onLogon(nowNs);
    lostNews.settle(!numbers.backlog.isEmpty(), nowNs);
    reportSendingTime(logon, askedNs);
    probe.onHeard(nowNs);
    port.wakeAt(probe.onTimer(nowNs));
    sequencer.fetchBacklog(nowNs);
  }

  void accept(FixMessage message, long timeNs) {
    nowNs = timeNs;
    reportSendingTime(message, probe.askedNs(message));
    String type = message.type();
    lostNews.onHeard(nowNs);
    SessionFault fault = SessionFault.ofResent(message);
    if (fault != null) {
      outbound.reject(message, fault);
    } else if (type.equals("1") || type.equals("2")) {
      answer(message);
    } else if (type.equals("A") && asksForReset(message)) {
      onReset(message);
      return;
    }
    boolean showsNoLoss = sequencer.hasGap() || message.sequence() == numbers.nextIncoming;
    if (!canResend && message.sequence() > numbers.nextIncoming) {
      dialect.onBeyondGap(message);
    }
    sequencer.accept(message, nowNs);
    if (!closed) {
      if (status.hasDoubt() && showsNoLoss && !sequencer.hasGap()) {
        status.doubt(null);
      }
      probe.onHeard(nowNs);
    }
  }

  /** Only the next number can tell whether a message was lost, so the venue is asked for one. */
  void onGarbled(String why) {
    if (!status.hasDoubt()) {
      status.doubt(new Reason(Reason.Code.BAD_MESSAGE, "a message may have been lost: " + why));
      probe.forget();
      outbound.ask(SilenceProbe.class, probe::askAfterGarbage);
    }
  }

  void onTimer(long timeNs) {
    nowNs = timeNs;
    sequencer.onTimer(nowNs);
    if (!closed) {
      lostNews.settle(sequencer.isWaiting() || !numbers.backlog.isEmpty(), nowNs);
      port.wakeAt(Math.min(sequencer.dueNs(), probe.onTimer(nowNs)));
    }
  }

  void close() {
    if (begun && !closed) {
      lostNews.onEnded(sequencer.close());
      lostNews.settle(true, nowNs);
    }
    closed = true;
  }

  @Override
  public void onNext(FixMessage next) {
    if (delivery.deliver(next, nowNs)) {
      onData(nowNs);
    }
  }

  @Override
  public void onFault(FixMessage faulty, SessionFault fault) {
    outbound.reject(faulty, fault);
    port.refuse(new BadMessage(fault.text()).whyIn(faulty));
  }

  @Override
  public void onGap(long first, long last) {
    lostNews.onMissing();
    port.counter(Counter.GAPS).increment();
    if (canResend) {
      status.doubt(missing(first, last));
      outbound.askToResend(first, last);
    } else {
      owner.onFailed(missing(first, last), Rotation.Failure.LINK);
    }
  }

  @Override
  public void onSkipped(long first, long last) {
    if (!canResend) {
      onGap(first, last);
      return;
    }
    if (!sequencer.hasGap()) {
      port.counter(Counter.GAPS).increment();
      lostNews.onMissing();
    }
    lostNews.onLost(last + 1 - first);
    probe.forget();
    dialect.onLoss(missing(first, last), nowNs);
    if (!closed && !sequencer.hasGap()) {
      status.doubt(null);
    }
  }

  @Override
  public void onBacklogMissing(long first, long last) {
    outbound.askToResend(first, last);
    port.wakeAt(sequencer.dueNs());
  }

  @Override
  public void onBacklog(FixMessage old) {
    delivery.deliverBacklog(old, nowNs);
  }

  @Override
  public void onBroken(String why) {
    outbound.logOut(why);
    owner.onFailed(new Reason(Reason.Code.SEQUENCE_GAP, why), Rotation.Failure.LINK);
  }

  /** A resent message may keep its first SendingTime, so it says nothing about lateness. */
  private void reportSendingTime(FixMessage message, long askedNs) {
    if (message.sendingTimeNs() == Times.NONE || message.isPossibleDuplicate()) {
      return;
    }
    long sentNs = clock.toUtc(message.sendingTimeNs(), nowNs);
    if (askedNs == Times.NONE) {
      port.onSendingTime(sentNs);
    } else {
      port.onAnswer(askedNs, sentNs);
    }
  }

  /** A request is answered even from behind a gap, or two gaps could wait for each other. */
  private void answer(FixMessage request) {
    try {
      if (request.sequence() >= numbers.nextIncoming) {
        outbound.answer(request);
        if (request.type().equals("2")) {
          onResent(request.require(7).number());
        }
      }
    } catch (BadMessage e) {
      port.refuse(e.whyIn(request));
    }
  }

  private void onResent(long first) {
    probe.forget();
    if (first == 1 && numbers.onAskedFromOne()) {
      sequencer.fetchBacklog(nowNs);
    }
  }

  private boolean asksForReset(FixMessage logon) {
    return canResend
        && logon.sequence() == 1
        && !logon.isPossibleDuplicate()
        && "Y".equals(logon.peek(141));
  }

  /**
   * The venue starts both sides' numbers again. A second such Logon right after the first only
   * confirms our answer.
   */
  private void onReset(FixMessage logon) {
    probe.onHeard(nowNs);
    if (numbers.nextIncoming == 2 && nowNs - resetNs < Times.SECOND) {
      return;
    }
    resetNs = nowNs;
    port.count(RESET);
    lostNews.onEnded(sequencer.close());
    sequencer = new Sequencer(numbers, port, this);
    probe.forgetNumbers();
    numbers.onReset();
    lostNews.onUnbroken();
    outbound.answerReset(logon);
    if (dialect.onReset(logon, nowNs)) {
      status.doubt(null);
    } else {
      owner.onFailed(NUMBERS_RESET, Rotation.Failure.LINK);
    }
  }

  private static Reason missing(long first, long last) {
    String which = first == last ? "message " + first : "messages " + first + " to " + last;
    return new Reason(Reason.Code.SEQUENCE_GAP, "missed " + which);
  }
}
