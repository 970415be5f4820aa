package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.fix.FixConnector;
import dev.lonja.internal.fix.FixProtocol;
import dev.lonja.internal.fix.FixSettings;
import dev.lonja.internal.fix.Marks;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Objects;

/** The two editions of MexFix. They are read alike, and differ in what can be asked for. */
public abstract class MexFixVenue implements Venue {
  private static final String VERSION = "FIX.4.4";
  private static final String USUAL_MARKET = "XEMD";
  private static final ZoneId MEXICO_CITY = ZoneId.of("America/Mexico_City");

  /** MexFix Market Data 1.0. */
  public static final class Edition2016 extends MexFixVenue {
    public Edition2016() {}

    @Override
    public String type() {
      return "mexfix";
    }

    @Override
    boolean selectsByGroup() {
      return false;
    }
  }

  /** MexFix 2.3. */
  public static final class Edition2010 extends MexFixVenue {
    public Edition2010() {}

    @Override
    public String type() {
      return "mexfix-2010";
    }

    @Override
    boolean selectsByGroup() {
      return true;
    }

    @Override
    public int affinity(byte[] message) {
      int common = super.affinity(message);
      return common == 0 ? 0 : common + new Marks(message).count("35=6", "35=BD");
    }
  }

  private enum SequenceReset {
    DAILY,
    NEVER
  }

  private MexFixVenue() {}

  /** Whether contracts can be selected by SecurityID and maturity. */
  abstract boolean selectsByGroup();

  @Override
  public ZoneId zone() {
    return MEXICO_CITY;
  }

  @Override
  public Connector.Factory configure(FeedIdentity feed, Settings settings) {
    FixSettings fix =
        FixSettings.read(settings, FixSettings.Credentials.REQUIRED, Duration.ofSeconds(30));
    SequenceReset reset =
        settings
            .optional("sequence-reset")
            .map(setting -> setting.choice(SequenceReset.class))
            .orElse(SequenceReset.DAILY);
    FixProtocol protocol =
        new FixProtocol(
            VERSION,
            reset == SequenceReset.DAILY
                ? FixProtocol.Numbering.DAILY
                : FixProtocol.Numbering.CONTINUOUS,
            settings
                .optional("logon-spacing")
                .map(Setting::duration)
                .orElse(Duration.ofMinutes(1)));
    Selection selection = Selection.read(settings, selectsByGroup());
    return Connector.Factory.of(
        fix.reach(),
        port ->
            new FixConnector(
                port,
                feed,
                protocol,
                fix,
                session -> new MexFixDialect(session, port, feed, selection)));
  }

  @Override
  public int affinity(byte[] message) {
    Marks marks = new Marks(message);
    return marks.hasVersion(VERSION) ? 1 + marks.count("5682=", "6138=", "49=XEMD", "56=XEMD") : 0;
  }

  @Override
  public Decoder decoder(Decoder.Options options, EventSink sink) {
    return new LogDecoder(Objects.requireNonNullElse(options.market(), USUAL_MARKET), zone(), sink);
  }
}
