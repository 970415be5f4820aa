package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.fix.Marks;
import dev.lonja.internal.settings.Settings;
import java.time.ZoneId;
import java.util.Objects;

/** {@code type = meffgate}. */
public final class MeffGateVenue implements Venue {
  private static final ZoneId MADRID = ZoneId.of("Europe/Madrid");

  @Override
  public String type() {
    return "meffgate";
  }

  @Override
  public ZoneId zone() {
    return MADRID;
  }

  @Override
  public Connector.Factory configure(FeedIdentity feed, Settings settings) {
    return new MeffGateFeed(feed, MeffGateSettings.read(settings));
  }

  @Override
  public int affinity(byte[] message) {
    Marks marks = new Marks(message);
    return marks.hasVersion(MeffGateFeed.PROTOCOL.beginString())
        ? 1 + marks.count("1408=", "21500=", "21501=", "55=[N/A]", "49=BMEX")
        : 0;
  }

  @Override
  public Decoder decoder(Decoder.Options options, EventSink sink) {
    return new MeffGateDecoder(Objects.requireNonNullElse(options.market(), "XMRV"), MADRID, sink);
  }
}
