package dev.lonja.internal.drill;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.Addresses;
import dev.lonja.internal.simulator.Service;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venues;
import dev.lonja.internal.simulator.wire.Channel;
import dev.lonja.internal.simulator.wire.Conversation;
import dev.lonja.internal.simulator.wire.Link;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;

/** The simulated venues behind paths that delay bytes by a seeded amount, and cut them anywhere. */
final class VirtualNetwork {
  static final long LONGEST_DELAY_NS = 2 * Times.MILLISECOND;

  /** Lonja's end of a link. */
  interface Client {
    void onConnected();

    void onReceived(byte[] bytes);

    void onClosed(String cause);
  }

  /** What Lonja can do with its end. */
  interface Socket {
    default void send(byte[] bytes) {}

    void close();
  }

  final Venues venues;
  final Addresses addresses;

  /** Whether the name of MexFix's host can be looked up. */
  boolean resolving = true;

  private final VirtualClock clock;
  private final Random random;
  private final Map<Channel, Path> lines = new EnumMap<>(Channel.class);
  private final Map<Channel, Client> listeners = new EnumMap<>(Channel.class);

  VirtualNetwork(SimulationOptions options, VirtualClock clock, Random random) {
    this.clock = clock;
    this.random = random;
    addresses = Addresses.of(options.standardPorts());
    venues = new Venues(options, clock.nowNs(), this::multicast);
  }

  /** Acts on the venues at the present time. */
  void apply(Consumer<Venues> action) {
    venues.advanceTo(clock.nowNs());
    action.accept(venues);
    venues.intra().flush();
  }

  Socket listen(int port, Client client) {
    Channel channel =
        addresses.channels().keySet().stream()
            .filter(each -> addresses.of(each).getPort() == port)
            .findFirst()
            .orElseThrow();
    listeners.put(channel, client);
    clock.at(0, client::onConnected);
    return () -> listeners.remove(channel, client);
  }

  Socket connect(int port, Client client) {
    Service service =
        Arrays.stream(Service.values())
            .filter(each -> each.standardPort() == port)
            .findFirst()
            .orElseThrow();
    return new Tcp(service, client);
  }

  private void multicast(Channel channel, byte[] packet) {
    Client listener = listeners.get(channel);
    if (listener != null) {
      lines.computeIfAbsent(channel, unused -> new Path()).carry(() -> listener.onReceived(packet));
    }
  }

  /** One direction of a link, which keeps its order. */
  private final class Path {
    private long lastNs;

    void carry(Runnable arrival) {
      lastNs = Math.max(lastNs, clock.nowNs() + 1 + random.nextLong(LONGEST_DELAY_NS));
      clock.at(lastNs, arrival);
    }
  }

  private final class Tcp implements Socket {
    private final Client client;
    private final Path up = new Path();
    private final Path down = new Path();
    private Conversation venue;
    private boolean reset;

    Tcp(Service service, Client client) {
      this.client = client;
      up.carry(() -> apply(all -> accept(service)));
    }

    @Override
    public void send(byte[] bytes) {
      tellVenue(conversation -> conversation.received(bytes));
    }

    @Override
    public void close() {
      tellVenue(Conversation::disconnected);
    }

    private void tellVenue(Consumer<Conversation> word) {
      up.carry(
          () -> {
            if (venue != null) {
              apply(all -> word.accept(venue));
            }
          });
    }

    private void accept(Service service) {
      if (service == Service.MEXFIX && !resolving) {
        down.carry(() -> client.onClosed("the name is not known"));
      } else if (venues.endpoint(service).isUp()) {
        down.carry(client::onConnected);
        venue = venues.endpoint(service).accept(new VenueEnd());
      } else {
        down.carry(() -> client.onClosed("Connection refused"));
      }
    }

    private final class VenueEnd implements Link {
      @Override
      public void send(byte[] bytes) {
        int cut = random.nextInt(8) == 0 ? random.nextInt(bytes.length) : 0;
        if (cut > 0) {
          deliver(Arrays.copyOf(bytes, cut));
        }
        deliver(Arrays.copyOfRange(bytes, cut, bytes.length));
      }

      @Override
      public void close() {
        down.carry(() -> client.onClosed("the venue closed the connection"));
      }

      @Override
      public void abort() {
        reset = true;
        down.carry(() -> client.onClosed("Connection reset"));
      }

      private void deliver(byte[] bytes) {
        down.carry(
            () -> {
              if (!reset) {
                client.onReceived(bytes);
              }
            });
      }
    }
  }
}
