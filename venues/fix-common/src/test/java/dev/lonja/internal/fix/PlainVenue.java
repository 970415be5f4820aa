package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.settings.Settings;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;

/** The least venue: it subscribes once, and notes the Text of what it is handed. */
final class PlainVenue implements Venue, FixDialect {
  final List<String> notes = new ArrayList<>();

  private final FixProtocol protocol;
  FixSession session;
  ZoneId timestampZone = ZoneOffset.UTC;

  PlainVenue(FixProtocol protocol) {
    this.protocol = protocol;
  }

  @Override
  public String type() {
    return "plain";
  }

  @Override
  public ZoneId zone() {
    return ZoneId.of("America/Mexico_City");
  }

  @Override
  public Connector.Factory configure(FeedIdentity feed, Settings settings) {
    FixSettings fix =
        FixSettings.read(settings, FixSettings.Credentials.OPTIONAL, Duration.ofSeconds(10));
    return port -> new FixConnector(port, feed, protocol, fix, this::attach);
  }

  private FixDialect attach(FixSession newSession) {
    session = newSession;
    return this;
  }

  @Override
  public int affinity(byte[] message) {
    return 0;
  }

  @Override
  public Decoder decoder(Decoder.Options options, EventSink sink) {
    throw new UnsupportedOperationException();
  }

  @Override
  public ZoneId timestampZone() {
    return timestampZone;
  }

  @Override
  public void addLogonFields(FixBody logon, long nowNs) {
    logon.add(1181, 5_000_000_000L);
  }

  @Override
  public void onLogon(FixMessage reply, long nowNs) {
    session.send(new FixBody("V").add(262, "r").add(267, 2).add(269, 1).add(269, 0).add(146, 0));
  }

  @Override
  public void onMessage(FixMessage message, long nowNs) {
    if (message.type().equals("W")) {
      notes.add(message.require(58).text());
      session.report(FeedStatus.State.LIVE, null);
    } else if (message.type().equals("B") || message.find(112)) {
      notes.add(message.textOf(58, message.textOf(112, "")));
    } else if (!message.type().equals("0")) {
      FixBody request = session.requestOf(message);
      notes.add("about " + (request == null ? "nothing" : request.requestId()));
    }
  }

  @Override
  public void onRefused(FixMessage message, Reason reason, long nowNs) {
    notes.add("refused " + reason);
  }

  @Override
  public void onLoss(Reason reason, long nowNs) {
    notes.add(reason.text());
  }

  @Override
  public boolean onReset(FixMessage logon, long nowNs) {
    notes.add("reset");
    return true;
  }

  @Override
  public void onBacklog(FixMessage message, long nowNs) {
    notes.add("old " + message.textOf(58));
  }

  @Override
  public void onDisconnected(Reason reason, boolean wasLoggedOn, long nowNs) {}

  @Override
  public boolean onCommand(FeedCommand command, long nowNs) {
    return false;
  }
}
