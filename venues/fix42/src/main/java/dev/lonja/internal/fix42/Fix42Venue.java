package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.fix.FixConnector;
import dev.lonja.internal.fix.FixProtocol;
import dev.lonja.internal.fix.Marks;
import dev.lonja.internal.settings.Settings;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Objects;

/** {@code type = fix42}. */
public final class Fix42Venue implements Venue {
  private static final String VERSION = "FIX.4.2";

  /** A recording states no scale, so it is read at one that holds what venues send. */
  private static final int RECORDED_SIZE_SCALE = 8;

  @Override
  public String type() {
    return "fix42";
  }

  @Override
  public ZoneId zone() {
    return ZoneOffset.UTC;
  }

  @Override
  public Connector.Factory configure(FeedIdentity feed, Settings block) {
    Fix42Settings settings = Fix42Settings.read(block);
    FixProtocol protocol = new FixProtocol(VERSION, settings.numbering(), Duration.ZERO);
    return Connector.Factory.of(
        settings.fix().reach(),
        port ->
            new FixConnector(
                port,
                feed,
                protocol,
                settings.fix(),
                session -> new Fix42Dialect(session, feed, settings, port)));
  }

  @Override
  public int affinity(byte[] message) {
    return new Marks(message).hasVersion(VERSION) ? 1 : 0;
  }

  @Override
  public Decoder decoder(Decoder.Options options, EventSink sink) {
    String market = Objects.requireNonNullElse(options.market(), "XOFF");
    FeedIdentity feed = new FeedIdentity(type(), market, zone());
    return new Fix42Decoder(
        new Fix42Market(feed, RECORDED_SIZE_SCALE, SharedNames.unstored(), new Requests() {}, sink),
        sink);
  }
}
