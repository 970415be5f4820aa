package dev.lonja.internal.fix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.util.function.ToLongFunction;

/**
 * Tells a quiet market from a dead link. After a short silence it sends a Test Request, and if the
 * silence goes on, the feed is not live until any message comes. An answer proves only the link, so
 * no dialect sees it.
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

  private final EventSink sink;
  private final SessionStatus status;
  private final ToLongFunction<FixBody> sender;
  private final long quietNs;
  private final long timeoutNs;

  /** The silence after which FIX itself calls for a Test Request. */
  private final long overdueNs;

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
      FixSettings settings, EventSink sink, SessionStatus status, ToLongFunction<FixBody> sender) {
    this.sink = sink;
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
    if (nowNs < dueNs) {
      return dueNs;
    }
    if (outstanding && heardNs - sentNs >= IGNORED_AFTER_NS) {
      outstanding = false;
      if (++ignored >= MAX_IGNORED && probing) {
        stop("the venue does not answer Test Requests");
        return heardNs + overdueNs;
      }
    }
    if (!outstanding) {
      send(PROBE_ID, nowNs);
    }
    if (!probing || silent) {
      return Times.NEVER;
    }
    long deadlineNs = Math.max(dueNs, sentNs) + timeoutNs;
    if (nowNs < deadlineNs) {
      return deadlineNs;
    }
    silent = true;
    sink.count(SILENT);
    String text = "the venue has sent nothing for %d ms, and has not answered a Test Request";
    long silenceMs = (quietNs + timeoutNs) / Times.MILLISECOND;
    status.silence(new Reason(Reason.Code.SILENCE, text.formatted(silenceMs)));
    return Times.NEVER;
  }

  /** Asks for a message at once, as only its number can tell whether a garbled one was a loss. */
  void askAfterGarbage(long nowNs) {
    send(GARBLED_ID, nowNs);
  }

  /** The probe or its answer may have been lost in a gap, so no answer is awaited any more. */
  void forget() {
    outstanding = false;
  }

  /** Takes a Heartbeat, and says whether it names a probe. */
  boolean takeHeartbeat(FixMessage heartbeat, long nowNs) {
    boolean hasId = heartbeat.find(112);
    boolean isOurs = hasId && (heartbeat.is(PROBE_ID) || heartbeat.is(GARBLED_ID));
    heartbeat.rewind();
    echoesId |= isOurs;
    omitsId |= !hasId && outstanding && nowNs - sentNs < PROMPT_NS;
    if (isOurs || (!hasId && omitsId && !echoesId)) {
      outstanding = false;
      ignored = 0;
    }
    return isOurs;
  }

  /** Takes a Reject or a BusinessMessageReject, and says whether it refuses a probe. */
  boolean takeReject(FixMessage reject) {
    boolean isOurs = sentSequence != 0 && reject.find(45) && reject.number() == sentSequence;
    if (isOurs) {
      outstanding = false;
      if (probing) {
        stop("the venue rejected a Test Request (" + reject.textOf(58, "no text") + ")");
      }
    }
    reject.rewind();
    return isOurs;
  }

  private void send(String id, long nowNs) {
    outstanding = true;
    sentNs = nowNs;
    sentSequence = sender.applyAsLong(new FixBody("1").add(112, id));
  }

  private void stop(String why) {
    probing = false;
    sink.count(STOPPED);
    status.warn("probe", why + ": probing has stopped, and only missing heartbeats show silence");
  }
}
