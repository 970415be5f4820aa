package dev.lonja.internal.fix;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.util.function.ToLongFunction;

/**
 * Tells a quiet market from a dead link. After a short silence it sends a Test Request, and if the
 * silence goes on, the feed is not live until any message comes. An answer proves only the link, so
 * no dialect sees it. It also probes while data is late, as a round trip tells a slow link from a
 * step of the venue's clock.
 */
final class SilenceProbe {
  static final Rule SILENT =
      new Rule(
          "silent_after_probe",
          "No message came in time after a Test Request, so the books stopped being live.");
  static final Rule STOPPED =
      new Rule(
          "probing_stopped",
          "The venue rejects or ignores Test Requests, so only missing heartbeats show silence.");

  private static final String PROBE_ID = "probe";
  private static final String GARBLED_ID = "garbled";

  /** A Heartbeat without a TestReqID is taken for the answer only if it comes this soon. */
  private static final long PROMPT_NS = Times.SECOND;

  /** A venue that still sends other messages this long after a probe has ignored that probe. */
  private static final long IGNORED_AFTER_NS = 10 * Times.SECOND;

  private static final int MAX_IGNORED = 2;

  private final FeedPort port;
  private final SessionStatus status;
  private final ToLongFunction<FixBody> sender;
  private final long quietNs;
  private final long timeoutNs;

  /** The silence after which FIX itself calls for a Test Request. */
  private final long overdueNs;

  /** It changes when a probe is given up, so that a late answer is not taken for the next one's. */
  private String id = PROBE_ID;

  private int givenUp;
  private long garbledSequence;
  private boolean probing;
  private boolean outstanding;
  private boolean silent;
  private boolean echoesId;
  private boolean omitsId;
  private int ignored;
  private long heardNs;
  private long sentNs;
  private long sentSequence;

  /** A probe whose sender returns the MsgSeqNum of what it has sent. */
  SilenceProbe(
      FixSettings settings, FeedPort port, SessionStatus status, ToLongFunction<FixBody> sender) {
    this.port = port;
    this.status = status;
    this.sender = sender;
    overdueNs = settings.heartbeat().toNanos() * 3 / 2;
    quietNs = Math.min(settings.silenceProbe().toNanos(), overdueNs);
    timeoutNs = settings.silenceTimeout().toNanos();
    probing = quietNs > 0;
  }

  /** A message of any kind has come. */
  void onHeard(long nowNs) {
    heardNs = nowNs;
    if (silent) {
      silent = false;
      status.silence(null);
    }
  }

  /** Probes or judges if that is due, and says when to be called again. */
  long onTimer(long nowNs) {
    long dueNs = heardNs + (probing ? quietNs : overdueNs);
    if (probing && !outstanding && port.isLate() && nowNs - sentNs >= quietNs) {
      send(nowNs);
    }
    if (nowNs < dueNs) {
      return dueNs;
    }
    if (outstanding && heardNs - sentNs >= IGNORED_AFTER_NS && !port.isLate()) {
      forget();
      if (++ignored >= MAX_IGNORED && probing) {
        stop("the venue does not answer Test Requests");
        return heardNs + overdueNs;
      }
    }
    if (!outstanding) {
      send(nowNs);
    }
    if (!probing || silent) {
      return Times.NEVER;
    }
    long deadlineNs = Math.max(dueNs, sentNs) + timeoutNs;
    if (nowNs < deadlineNs) {
      return deadlineNs;
    }
    silent = true;
    port.count(SILENT);
    String text = "the venue has sent nothing for %d ms, and has not answered a Test Request";
    long silenceMs = (quietNs + timeoutNs) / Times.MILLISECOND;
    status.silence(new Reason(Reason.Code.SILENCE, text.formatted(silenceMs)));
    return Times.NEVER;
  }

  /** Asks for a message at once, as only its number can tell whether a garbled one was a loss. */
  void askAfterGarbage() {
    garbledSequence = sender.applyAsLong(new FixBody("1").add(112, GARBLED_ID));
  }

  /** The probe or its answer may have been lost in a gap, so no answer is awaited any more. */
  void forget() {
    if (outstanding) {
      outstanding = false;
      id = PROBE_ID + ++givenUp;
    }
  }

  /** When the probe that this message names was sent; {@link Times#NONE} for any other message. */
  long askedNs(FixMessage message) {
    if (!outstanding) {
      return Times.NONE;
    }
    boolean isAnswer =
        switch (message.type()) {
          case "0" -> message.find(112) && message.is(id);
          case "3", "j" -> message.find(45) && message.number() == sentSequence;
          default -> false;
        };
    message.rewind();
    return isAnswer ? sentNs : Times.NONE;
  }

  /** Our numbers have started again, so an old number names no probe any more. */
  void forgetNumbers() {
    forget();
    sentSequence = 0;
    garbledSequence = 0;
  }

  /** Takes a Heartbeat, and says whether it names a probe. */
  boolean takeHeartbeat(FixMessage heartbeat, long nowNs) {
    boolean isNamed = heartbeat.find(112) && !heartbeat.is("");
    boolean isOurs = isNamed && (heartbeat.startsWith(PROBE_ID) || heartbeat.is(GARBLED_ID));
    echoesId |= isOurs;
    omitsId |= !isNamed && outstanding && nowNs - sentNs < PROMPT_NS && !port.isLate();
    boolean isAnswer = isNamed ? heartbeat.is(id) : omitsId && !echoesId;
    heartbeat.rewind();
    outstanding &= !isAnswer;
    if (isOurs || isAnswer) {
      ignored = 0;
    }
    return isOurs;
  }

  /** Takes a Reject or a BusinessMessageReject, and says whether it refuses a probe. */
  boolean takeReject(FixMessage reject) {
    long refused = reject.find(45) ? reject.number() : 0;
    boolean isOurs = refused != 0 && (refused == sentSequence || refused == garbledSequence);
    if (isOurs) {
      outstanding = false;
      if (probing) {
        stop("the venue rejected a Test Request (" + reject.textOf(58, "no text") + ")");
      }
    }
    reject.rewind();
    return isOurs;
  }

  private void send(long nowNs) {
    outstanding = true;
    sentNs = nowNs;
    sentSequence = sender.applyAsLong(new FixBody("1").add(112, id));
  }

  private void stop(String why) {
    probing = false;
    port.count(STOPPED);
    status.warn("probe", why + ": probing has stopped, and only missing heartbeats show silence");
  }
}
