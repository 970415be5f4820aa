package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.settings.SettingsException;
import java.time.ZoneId;
import java.util.Map;
import java.util.Objects;

/** MexDer by INTRA Multicast. */
public final class IntraVenue implements Venue {
  private static final String USUAL_MARKET = "XEMD";
  private static final ZoneId ZONE = ZoneId.of("America/Mexico_City");

  @Override
  public String type() {
    return "intra";
  }

  @Override
  public ZoneId zone() {
    return ZONE;
  }

  @Override
  public boolean isBroadcast() {
    return true;
  }

  @Override
  public Connector.Factory configure(FeedIdentity feed, Settings settings) {
    IntraSettings intra = IntraSettings.read(feed, settings);
    return Connector.Factory.of(intra.reach(), port -> new IntraConnector(feed, intra, port));
  }

  @Override
  public int affinity(byte[] message) {
    if (Packet.fault(message, message.length) == null) {
      return Packet.count(message) > 0 ? 3 : 2;
    }
    return IntraDecoder.isRequest(message) ? 1 : 0;
  }

  /** Throws {@link SettingsException} if the instruments file cannot be read. */
  @Override
  public Decoder decoder(Decoder.Options options, EventSink sink) {
    String market = Objects.requireNonNullElse(options.market(), USUAL_MARKET);
    Map<Integer, Instrument> rows;
    try {
      rows =
          options.instruments() == null
              ? Map.of()
              : InstrumentsFile.read(options.instruments(), market);
    } catch (IllegalArgumentException e) {
      throw new SettingsException(Text.printable(String.valueOf(e.getMessage())));
    }
    return new IntraDecoder(new FeedIdentity(type(), market, ZONE), rows, sink);
  }
}
