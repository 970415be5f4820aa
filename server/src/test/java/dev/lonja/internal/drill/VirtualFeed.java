package dev.lonja.internal.drill;

import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.Feed;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedHost;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** One life of a real feed, on the virtual clock and network. */
final class VirtualFeed implements FeedHost {
  private static final long SAVE_NS = 3 * Times.MILLISECOND;

  final FeedConfig config;

  private final VirtualClock clock;
  private final VirtualNetwork network;
  private final Consumer<Batch> consumer;
  private final Map<Integer, VirtualNetwork.Socket> sockets = new TreeMap<>();
  private final Feed feed;
  private Map<String, String> disk;
  private long alarms;
  private boolean dead;

  VirtualFeed(
      FeedConfig config,
      Map<String, String> disk,
      VirtualClock clock,
      VirtualNetwork network,
      Consumer<Batch> consumer) {
    this.config = config;
    this.disk = disk;
    this.clock = clock;
    this.network = network;
    this.consumer = consumer;
    feed = new Feed(config, this, new Counters(), disk);
  }

  void input(FeedInput input) {
    if (!dead) {
      feed.accept(input, clock.nowNs());
    }
  }

  /** Ends it without a word, and gives what had reached the disk. */
  Map<String, String> kill() {
    dead = true;
    sockets.values().forEach(VirtualNetwork.Socket::close);
    return disk;
  }

  @Override
  public void connect(int link, Endpoint endpoint, Tls tls) {
    sockets.put(link, network.connect(endpoint.port(), new Relay(link)));
  }

  @Override
  public void listen(int link, UdpLine line) {
    sockets.put(link, network.listen(line.address().port(), new Relay(link)));
  }

  @Override
  public void send(int link, byte[] bytes) {
    sockets.get(link).send(bytes);
  }

  @Override
  public void close(int link) {
    sockets.remove(link).close();
  }

  @Override
  public void wakeAt(long timeNs) {
    long alarm = ++alarms;
    clock.at(
        timeNs,
        () -> {
          if (alarm == alarms) {
            input(new FeedInput.Timer());
          }
        });
  }

  @Override
  public void save(Map<String, String> state) {
    clock.at(
        clock.nowNs() + SAVE_NS,
        () -> {
          disk = new HashMap<>(state);
          input(new FeedInput.Saved());
        });
  }

  @Override
  public void deliver(Batch batch) {
    consumer.accept(batch);
  }

  private final class Relay implements VirtualNetwork.Client {
    private final int link;

    Relay(int link) {
      this.link = link;
    }

    @Override
    public void onConnected() {
      input(new FeedInput.Connected(link));
    }

    @Override
    public void onReceived(byte[] bytes) {
      input(new FeedInput.Received(link, bytes));
    }

    @Override
    public void onClosed(String cause) {
      sockets.remove(link);
      input(new FeedInput.Closed(link, cause));
    }
  }
}
