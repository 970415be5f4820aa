package dev.lonja.internal.connector;

import dev.lonja.internal.settings.Settings;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.ServiceLoader;

/** One {@code type} of feed. Implementations are found by {@link ServiceLoader}. */
public interface Venue {
  /** Every venue on the class path, by type. */
  static List<Venue> installed() {
    return ServiceLoader.load(Venue.class).stream()
        .map(ServiceLoader.Provider::get)
        .sorted(Comparator.comparing(Venue::type))
        .toList();
  }

  /** The value of {@code type} in the configuration. */
  String type();

  /** The zone whose midnight ends the venue's trading day, unless the feed sets another. */
  ZoneId zone();

  /** Whether any number of nodes may take the feed at once, as its data needs no login. */
  default boolean isBroadcast() {
    return false;
  }

  /** Reads and checks the feed's own keys, and files they name. It connects nowhere. */
  Connector.Factory configure(FeedIdentity feed, Settings settings);

  /**
   * How surely one whole recorded message or datagram is of this venue: 0 if it is not, 1 if it
   * could be, and more for each mark that only this venue leaves.
   */
  int affinity(byte[] message);

  /** A reader of recorded traffic, through the same code as the connector. */
  Decoder decoder(Decoder.Options options, EventSink sink);
}
