package dev.lonja.internal.testkit;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.Feed;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedHost;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Settings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/**
 * Runs a feed on a virtual clock with the test in the venue's place. Saves finish at once and UDP
 * links listen at once; a TCP link waits for {@link Link#accept}.
 */
public final class FeedRig {
  /** A Tuesday, in trading hours in both Madrid and Mexico City. */
  public static final Instant START = Instant.parse("2027-01-12T15:00:00Z");

  /** One link that the connector has asked for. */
  public final class Link {
    public final Endpoint endpoint;
    public final boolean tcp;
    private final int number;
    private final List<byte[]> sent = new ArrayList<>();
    private boolean open = true;

    private Link(int number, Endpoint endpoint, boolean tcp) {
      this.number = number;
      this.endpoint = endpoint;
      this.tcp = tcp;
    }

    public Link accept() {
      input(new FeedInput.Connected(number));
      return this;
    }

    /** Hands the connector bytes from the venue. */
    public void deliver(byte[] bytes) {
      // As from a socket, the array is longer than the read, and is overwritten afterwards.
      byte[] reused = Arrays.copyOf(bytes, bytes.length + 16);
      Arrays.fill(reused, bytes.length, reused.length, (byte) '8');
      feed.onReceived(number, reused, bytes.length, nowNs);
      Arrays.fill(reused, (byte) '8');
      takePending();
    }

    /** Refuses or ends the link from the venue's side. */
    public void drop() {
      open = false;
      input(new FeedInput.Closed(number, "closed by the venue"));
    }

    /** What the connector has sent since this was last called. */
    public List<byte[]> takeSent() {
      List<byte[]> taken = List.copyOf(sent);
      sent.clear();
      return taken;
    }

    public boolean isOpen() {
      return open;
    }
  }

  /** What has been published, and what a subscriber would make of it. */
  public final Recording seen = new Recording();

  private final FeedConfig config;
  private final Counters counters = new Counters();
  private final List<Link> links = new ArrayList<>();
  private final Queue<FeedInput> pending = new ArrayDeque<>();
  private Map<String, String> disk = Map.of();
  private Feed feed;
  private long nowNs = Times.of(START);
  private long wakeNs = Times.NEVER;

  /** A rig for a feed named {@code test}, from the inside of its block less the type. */
  public FeedRig(Venue venue, String hocon) {
    this(venue, hocon, Path.of("."));
  }

  public FeedRig(Venue venue, String hocon, Path folder) {
    var root = ConfigFactory.parseString(hocon + "\ntype = " + venue.type()).resolve().root();
    config = FeedConfig.read("test", Settings.of(root, folder), List.of(venue));
  }

  /** Starts the feed; or again, as after {@code kill -9}, with only what it had stored. */
  public FeedRig start() {
    return restart(null);
  }

  /** The same, with what a journal recalls of the earlier run, unless that is null. */
  public FeedRig restart(EarlierRun earlier) {
    seen.restart();
    return replaceConnector(earlier);
  }

  /** Starts a new connector for the same engine, as after a crash or a move in a cluster. */
  public FeedRig replaceConnector(EarlierRun earlier) {
    links.forEach(link -> link.open = false);
    links.clear();
    wakeNs = Times.NEVER;
    feed = new Feed(config, new Host(), counters, disk);
    if (earlier != null) {
      input(new FeedInput.Recall(earlier));
    }
    input(new FeedInput.Start());
    return this;
  }

  /** Moves the clock, firing each timer on the way at its own time. */
  public void advance(Duration duration) {
    long endNs = nowNs + duration.toNanos();
    for (int stalled = 0; wakeNs <= endNs; ) {
      stalled = wakeNs > nowNs ? 0 : stalled + 1;
      if (stalled > 2_000) {
        throw new AssertionError("the connector keeps asking for a time that has passed");
      }
      nowNs = Math.max(nowNs, wakeNs);
      wakeNs = Times.NEVER;
      input(new FeedInput.Timer());
    }
    nowNs = endNs;
    seen.advanceTo(nowNs);
  }

  public boolean command(FeedCommand command) {
    return input(new FeedInput.Command(command));
  }

  public boolean input(FeedInput input) {
    boolean understood = feed.accept(input, nowNs);
    takePending();
    return understood;
  }

  private void takePending() {
    while (!pending.isEmpty()) {
      feed.accept(pending.remove(), nowNs);
    }
  }

  public long nowNs() {
    return nowNs;
  }

  /** Every link asked for since the start, oldest first. */
  public List<Link> links() {
    return List.copyOf(links);
  }

  public Link lastLink() {
    return links.get(links.size() - 1);
  }

  /** The open link to {@code HOST:PORT}. */
  public Link link(String endpoint) {
    return links.stream()
        .filter(link -> link.open && link.endpoint.toString().equals(endpoint))
        .reduce((older, newer) -> newer)
        .orElseThrow(() -> new AssertionError("no open link to " + endpoint));
  }

  public long counter(String name) {
    return counters.named(name).get();
  }

  /** How often the rule of this name has fired. */
  public long fired(String rule) {
    return counters.rules().get(rule) + seen.fired(rule);
  }

  public Map<String, String> disk() {
    return disk;
  }

  public boolean isFinished() {
    return feed.isFinished();
  }

  private final class Host implements FeedHost {
    @Override
    public void connect(int link, Endpoint endpoint, Tls tls) {
      links.add(new Link(link, endpoint, true));
    }

    @Override
    public void listen(int link, UdpLine line) {
      links.add(new Link(link, line.address(), false));
      pending.add(new FeedInput.Connected(link));
    }

    @Override
    public void send(int link, byte[] bytes) {
      links.get(link - 1).sent.add(bytes);
    }

    @Override
    public void close(int link) {
      links.get(link - 1).open = false;
    }

    @Override
    public void wakeAt(long timeNs) {
      wakeNs = timeNs;
    }

    @Override
    public void save(Map<String, String> state) {
      disk = state;
      pending.add(new FeedInput.Saved());
    }

    @Override
    public void deliver(Batch batch) {
      seen.accept(batch, nowNs);
    }
  }
}
