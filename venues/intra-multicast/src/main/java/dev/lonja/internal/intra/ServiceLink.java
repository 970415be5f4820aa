package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Backoff;
import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The TCP link to the replay or the snapshot service: it logs in, and runs one request at a time.
 */
final class ServiceLink {
  private static final long FIRST_BUSY_PAUSE_NS = 10 * Times.MILLISECOND;
  private static final long LONGEST_BUSY_PAUSE_NS = 250 * Times.MILLISECOND;

  /** Something that has happened to a link. */
  interface Input {
    void applyTo(ServiceLink service) throws IntraRefusal;
  }

  private enum Stage {
    CLOSED,
    CONNECTING,
    LOGGING_IN,
    READY
  }

  final String name;
  private final Endpoint endpoint;

  private final IntraSettings settings;
  private final int group;
  private final FeedPort port;
  private final Counter requests;
  private final ByteBuffer frame = ByteBuffer.allocate(Short.MAX_VALUE);
  private final Backoff loginBackoff = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(5));
  private final Backoff limitBackoff = new Backoff(Duration.ofMillis(250), Duration.ofMinutes(1));
  private Stage stage = Stage.CLOSED;
  private int link;
  private @Nullable Request request;
  private long deadlineNs;
  private int unansweredLogins;
  private long restsUntilNs;

  /** When the user was first and last found to be logged in elsewhere, since the last login. */
  private long busySinceNs;

  private long busyNs;

  /** Whether a request is on a link that has served one, which the venue may be closing. */
  private boolean reused;

  ServiceLink(String name, Endpoint endpoint, int group, IntraSettings settings, FeedPort port) {
    this.name = name;
    this.endpoint = endpoint;
    this.group = group;
    this.settings = settings;
    this.port = port;
    requests = port.counter(name + "_requests");
  }

  boolean has(int candidate) {
    return stage != Stage.CLOSED && link == candidate;
  }

  /** What to tell the user of a request that has failed. */
  String describe(IntraRefusal refusal) {
    return name + " at " + endpoint + ": " + refusal.getMessage();
  }

  boolean isOpen() {
    return stage != Stage.CLOSED;
  }

  /** Whether it is keeping away, because logins have gone unanswered or it asked too often. */
  boolean isResting(long nowNs) {
    return nowNs < restsUntilNs;
  }

  /** Keeps away for a pause that grows until a request is granted. */
  void onLimited(long nowNs) {
    restsUntilNs = limitBackoff.nextTryNs(nowNs);
  }

  /**
   * The user is logged in elsewhere, perhaps for another group or node.
   *
   * @return when to try again, or {@link Times#NEVER} if this has gone on for too long
   */
  long onBusy(long nowNs) {
    if (nowNs - busyNs > Times.MINUTE) {
      busySinceNs = nowNs;
    }
    busyNs = nowNs;
    long waitedNs = nowNs - busySinceNs;
    return waitedNs > 2 * settings.waits().serviceNs()
        ? Times.NEVER
        : nowNs + Math.min(FIRST_BUSY_PAUSE_NS + waitedNs, LONGEST_BUSY_PAUSE_NS);
  }

  void ask(Request next, long nowNs) {
    requests.increment();
    request = next;
    reused = stage == Stage.READY;
    if (reused) {
      port.send(link, next.toBytes());
    } else {
      connect();
    }
    extendDeadline(nowNs);
  }

  void close() {
    if (stage != Stage.CLOSED) {
      port.close(link);
    }
    stage = Stage.CLOSED;
    request = null;
  }

  void onConnected(long nowNs) {
    stage = Stage.LOGGING_IN;
    port.send(link, new ServiceLogin(settings.services(), group).request());
    extendDeadline(nowNs);
  }

  void onReceived(byte[] bytes, int length, long nowNs) throws IntraRefusal {
    int at = 0;
    while (at < length) {
      int wanted = frame.position() < Short.BYTES ? Short.BYTES : frame.getShort(0);
      int taken = Math.min(wanted - frame.position(), length - at);
      frame.put(bytes, at, taken);
      at += taken;
      if (frame.position() >= Short.BYTES && frame.getShort(0) < Packet.HEADER_BYTES) {
        throw malformed("a packet gives its length as " + frame.getShort(0));
      }
      if (frame.position() > Short.BYTES && frame.position() == frame.getShort(0)) {
        byte[] packet = Arrays.copyOf(frame.array(), frame.position());
        frame.clear();
        onPacket(packet, nowNs);
      }
    }
  }

  void onClosed(String cause, long nowNs) throws IntraRefusal {
    Stage reached = stage;
    stage = Stage.CLOSED;
    if (request == null) {
      return;
    }
    if (reused) {
      reused = false;
      connect();
      extendDeadline(nowNs);
    } else if (reached == Stage.LOGGING_IN) {
      if (++unansweredLogins >= Recovery.TRIES) {
        restsUntilNs = loginBackoff.nextTryNs(nowNs);
      }
      throw new IntraRefusal(
          "closed without answering the login: check username and password, and that the exchange"
              + " knows this host's address",
          IntraRefusal.Outlook.PASSING);
    } else {
      throw new IntraRefusal(cause, IntraRefusal.Outlook.PASSING);
    }
  }

  void checkDeadline(long nowNs) throws IntraRefusal {
    if (request != null) {
      if (nowNs >= deadlineNs) {
        long ms = settings.waits().serviceNs() / Times.MILLISECOND;
        throw new IntraRefusal("no answer for " + ms + " ms", IntraRefusal.Outlook.FINAL);
      }
      port.wakeAt(deadlineNs);
    }
  }

  private void connect() {
    frame.clear();
    stage = Stage.CONNECTING;
    link = port.connectInTurn(endpoint, "intra " + settings.services().username());
  }

  private void onPacket(byte[] packet, long nowNs) throws IntraRefusal {
    mendReplayResponse(packet);
    String fault = Packet.fault(packet, packet.length);
    if (fault != null) {
      throw malformed(fault);
    }
    int index = 0;
    for (int at = Packet.FIRST_AT; at < packet.length; at = Packet.after(packet, at)) {
      Request current = request;
      if (current == null) {
        return;
      }
      if (stage == Stage.LOGGING_IN && packet[at] == Request.LOGIN_RESPONSE) {
        onLoginResponse(packet, at, current, nowNs);
      } else if (stage == Stage.READY) {
        reused = false;
        if (current.onMessage(packet, at, index, nowNs)) {
          extendDeadline(nowNs);
        }
        if (current.isComplete()) {
          request = null;
          limitBackoff.reset();
        }
      }
      index++;
    }
  }

  private void onLoginResponse(byte[] packet, int at, Request current, long nowNs)
      throws IntraRefusal {
    IntraRefusal.require(Packet.lengthAt(packet, at) >= 2, "the login response is cut short");
    unansweredLogins = 0;
    loginBackoff.reset();
    IntraRefusal.check("login", Wire.code(packet, at + 1));
    busyNs = 0;
    stage = Stage.READY;
    port.send(link, current.toBytes());
    extendDeadline(nowNs);
  }

  private void extendDeadline(long nowNs) {
    deadlineNs = nowNs + settings.waits().serviceNs();
    port.wakeAt(deadlineNs);
  }

  private IntraRefusal malformed(String fault) {
    port.refuse(name + ": " + fault);
    return new IntraRefusal(fault, IntraRefusal.Outlook.PASSING);
  }

  /**
   * A public replay simulator gives its response a block length of 2. The packet's own is right.
   */
  private static void mendReplayResponse(byte[] packet) {
    if (packet.length == Packet.FIRST_AT + ReplayRequest.RESPONSE_BYTES
        && Packet.count(packet) == 1
        && packet[Packet.FIRST_AT] == Request.REPLAY_RESPONSE) {
      packet[Packet.FIRST_AT - 1] = ReplayRequest.RESPONSE_BYTES;
    }
  }
}
