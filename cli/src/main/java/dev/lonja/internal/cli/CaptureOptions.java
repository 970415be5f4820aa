package dev.lonja.internal.cli;

import dev.lonja.internal.capture.Capture;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.Venue;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a FIX log or a packet capture is to be read. */
final class CaptureOptions {
  @Option(
      names = "--venue",
      paramLabel = "TYPE",
      description = "Read it as this type of feed, such as mexfix-2010 (default: find out).")
  @Nullable String venue;

  @Option(
      names = "--market",
      paramLabel = "MIC",
      description = "What instrument ids begin with (default: the venue's usual market).")
  @Nullable String market;

  @Option(
      names = "--instruments-file",
      paramLabel = "FILE",
      description = "Names for INTRA's instrument numbers, as in a feed's instruments key.")
  @Nullable Path instruments;

  boolean isGiven() {
    return venue != null || market != null || instruments != null;
  }

  Capture read() {
    return new Capture(venues(), new Decoder.Options(market(), readable(instruments)));
  }

  private List<Venue> venues() {
    List<Venue> all = Venue.installed();
    if (venue == null) {
      return all;
    }
    List<String> types = all.stream().map(Venue::type).toList();
    return List.of(all.get(Arguments.indexOf("--venue", venue, types)));
  }

  private @Nullable String market() {
    if (market != null && !market.strip().matches("[A-Za-z0-9]{1,16}")) {
      throw Failure.usage("--market '" + market + "' is not a market code such as XEMD");
    }
    return market == null ? null : market.strip().toUpperCase(Locale.ROOT);
  }

  private static @Nullable Path readable(@Nullable Path path) {
    return path == null ? null : Arguments.readable(path);
  }
}
