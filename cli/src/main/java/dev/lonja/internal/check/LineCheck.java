package dev.lonja.internal.check;

import dev.lonja.internal.connector.Reach;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.Probe;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.time.Duration;
import java.util.function.Consumer;

/** One UDP line, which is listened to from the moment that this is made. */
final class LineCheck implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(12);

  private final Reach.Line line;
  private final Probe probe;
  private final Consumer<Finding> out;

  LineCheck(Reach.Line line, Loop loop, NameLookup names, Consumer<Finding> out) {
    this.line = line;
    this.out = out;
    probe = Probe.listen(loop, names, line.udp());
  }

  static boolean isMulticast(Reach.Line line) {
    InetAddress address = NetUtil.createInetAddressFromIpAddressString(line.udp().address().host());
    return address != null && address.isMulticastAddress();
  }

  static String nameOf(Reach.Line line) {
    return line.role() + " " + line.udp().address();
  }

  /** Says whether the socket is open. */
  boolean join() throws InterruptedException {
    boolean multicast = isMulticast(line);
    String step = multicast ? "multicast join" : "listen";
    String where = nameOf(line) + (multicast ? " on " + line.udp().interfaceName() : "");
    int wanted = line.udp().receiveBufferBytes();
    Finding buffer = Finding.ok("receive buffer", wanted + " bytes");
    FeedInput input = probe.next(PATIENCE);
    if (input instanceof FeedInput.Warning warning) {
      String advice = "as root: sysctl -w net.core.rmem_max=" + wanted;
      buffer = Finding.warning(buffer.step(), warning.text(), advice);
      input = probe.next(PATIENCE);
    }
    if (!(input instanceof FeedInput.Connected)) {
      out.accept(
          Finding.failed(
              step,
              where + (input instanceof FeedInput.Closed closed ? ": " + closed.cause() : ""),
              multicast
                  ? "check that the interface is up and has an address"
                  : "give an address of this host, and a port that no other program has"));
      return false;
    }
    out.accept(Finding.ok(step, where));
    out.accept(buffer);
    return true;
  }

  /** Says whether a datagram has come, or comes in that time. */
  boolean hear(Duration patience, boolean open) throws InterruptedException {
    boolean heard = probe.next(patience) instanceof FeedInput.Received;
    String silent = nameOf(line) + ": nothing came";
    if (heard) {
      out.accept(Finding.ok("packets", nameOf(line)));
    } else if (line.steady()) {
      String advice =
          "check the address and the interface, then IGMP on the switch, the firewall and rp_filter";
      out.accept(Finding.silence("packets", silent, advice, open));
    } else {
      out.accept(
          Finding.warning("packets", silent, "it may be quiet for hours: try at other times"));
    }
    return heard;
  }

  @Override
  public void close() {
    probe.close();
  }
}
