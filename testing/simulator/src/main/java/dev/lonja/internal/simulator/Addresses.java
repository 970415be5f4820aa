package dev.lonja.internal.simulator;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.simulator.wire.Channel;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.EnumMap;
import java.util.Map;

/**
 * Where the venues are, all on loopback.
 *
 * @param services the TCP ports
 * @param channels where INTRA's packets go
 */
public record Addresses(
    Map<Service, InetSocketAddress> services, Map<Channel, InetSocketAddress> channels) {

  public Addresses {
    services = Map.copyOf(services);
    channels = Map.copyOf(channels);
  }

  /** The addresses that the options ask for; a port left free is 0. */
  public static Addresses of(SimulationOptions options) {
    Map<Service, InetSocketAddress> services = new EnumMap<>(Service.class);
    for (Service service : Service.values()) {
      if (options.venues.contains(service.venue())) {
        int port = options.tcpPorts.getOrDefault(service, 0);
        services.put(service, new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
      }
    }
    Map<Channel, InetSocketAddress> channels = new EnumMap<>(Channel.class);
    for (Channel channel : Channel.values()) {
      if (options.venues.contains(Venue.INTRA)) {
        String host = options.multicast ? group(channel) : "127.0.0.1";
        channels.put(
            channel, new InetSocketAddress(host, options.udpPorts.getOrDefault(channel, 0)));
      }
    }
    return new Addresses(services, channels);
  }

  /** The address of a service that runs. */
  public InetSocketAddress of(Service service) {
    return requireNonNull(services.get(service), service + " is not simulated");
  }

  /** The address of one of INTRA's channels, if INTRA runs. */
  public InetSocketAddress of(Channel channel) {
    return requireNonNull(channels.get(channel), "INTRA is not simulated");
  }

  private static String group(Channel channel) {
    return switch (channel) {
      case LINE_A -> "239.255.0.19";
      case LINE_B -> "239.255.1.19";
      case CATALOG -> "239.255.0.40";
    };
  }
}
