package dev.lonja.internal.check;

import dev.lonja.internal.connector.Reach;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.Probe;
import java.io.ByteArrayOutputStream;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The way to one TCP server. Each step tells its finding, and says whether it passed. */
record PeerCheck(Reach.Peer peer, Loop loop, NameLookup names, Consumer<Finding> out) {
  /** Longer than a link waits for a connection or a handshake, so that its own words are used. */
  private static final Duration PATIENCE = Duration.ofSeconds(12);

  private static final int LONGEST_ANSWER_BYTES = 4096;
  private static final String NO_ANSWER = "no answer";

  /** Sends nothing but a TLS handshake. */
  boolean reach() throws InterruptedException {
    return resolve() && connect() && (peer.tls() == null || handshake());
  }

  boolean logIn(Reach.Login login) throws InterruptedException {
    String refusal;
    try (Probe probe = open(peer.tls())) {
      refusal = faultOf(probe);
      if (refusal.isEmpty()) {
        probe.send(login.request());
        refusal = answerTo(login, probe);
      }
    }
    return tell(
        "login",
        refusal,
        "check username and password, and that the exchange knows this host's address");
  }

  private boolean resolve() {
    String host = peer.endpoint().host();
    try {
      String address = names.find(host).getHostAddress();
      if (!address.equals(host)) {
        out.accept(Finding.ok("name", host + " is " + address));
      }
      return true;
    } catch (UnknownHostException e) {
      return tell(
          "name",
          "the name is not known",
          "check its spelling and this host's DNS, or give an address");
    }
  }

  private boolean connect() throws InterruptedException {
    try (Probe probe = open(null)) {
      String fault = faultOf(probe);
      return tell(
          "TCP",
          fault,
          fault.contains("refused")
              ? "nothing listens there: check the port, and the hours at which the service runs"
              : "check the route and the firewalls, and that the exchange knows this host's address");
    }
  }

  private boolean handshake() throws InterruptedException {
    try (Probe probe = open(peer.tls())) {
      String fault = faultOf(probe).replace("TLS failed: ", "");
      return tell("TLS", fault, tlsAdvice(fault.toLowerCase(Locale.ROOT)));
    }
  }

  private static String tlsAdvice(String fault) {
    if (fault.contains("certification path") || fault.contains("signature check")) {
      return "its certificate is not trusted: name the exchange's authority in tls.trust";
    } else if (fault.contains("subject alternative") || fault.contains("no name matching")) {
      return "connect by the name in its certificate, or set tls.verify-host = false";
    } else if (fault.contains("notafter") || fault.contains("notbefore")) {
      return "its certificate is out of date: check this host's clock, then tell the exchange";
    } else if (fault.contains("certificate")) {
      return "it wants a client certificate that it knows: check tls.certificate and tls.key";
    }
    return "check that this port speaks TLS; if it does not, remove the tls block";
  }

  private Probe open(@Nullable Tls tls) {
    return Probe.connect(loop, names, peer.endpoint(), tls);
  }

  /** Empty once the link is ready. */
  private static String faultOf(Probe probe) throws InterruptedException {
    FeedInput input = probe.next(PATIENCE);
    if (input instanceof FeedInput.Closed closed) {
      return closed.cause();
    }
    return input instanceof FeedInput.Connected ? "" : NO_ANSWER;
  }

  private static String answerTo(Reach.Login login, Probe probe) throws InterruptedException {
    ByteArrayOutputStream answer = new ByteArrayOutputStream();
    while (answer.size() < LONGEST_ANSWER_BYTES) {
      FeedInput input = probe.next(PATIENCE);
      if (!(input instanceof FeedInput.Received received)) {
        return input instanceof FeedInput.Closed ? "closed without an answer" : NO_ANSWER;
      }
      answer.writeBytes(received.bytes());
      String refusal = login.refusalIn(answer.toByteArray());
      if (refusal != null) {
        return refusal;
      }
    }
    return NO_ANSWER;
  }

  private boolean tell(String step, String fault, String advice) {
    String who = peer.role() + " " + peer.endpoint();
    out.accept(
        fault.isEmpty() ? Finding.ok(step, who) : Finding.failed(step, who + ": " + fault, advice));
    return fault.isEmpty();
  }
}
