package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.PasswordOutcome;
import dev.lonja.internal.connector.Reach;
import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixConnector;
import dev.lonja.internal.fix.FixProtocol;
import dev.lonja.internal.settings.Secret;
import java.time.Duration;
import java.util.function.Consumer;

/** One configured feed, and the sessions that can be made from it. */
record MeffGateFeed(FeedIdentity identity, MeffGateSettings settings) implements Connector.Factory {
  static final FixProtocol PROTOCOL =
      new FixProtocol("FIXT.1.1", FixProtocol.Numbering.PER_CONNECTION, Duration.ZERO);

  private static final int MAX_PASSWORD = 10;

  @Override
  public Connector create(FeedPort port) {
    return new FixConnector(
        port,
        identity,
        PROTOCOL,
        settings.fix(),
        session -> new MeffGateDialect(session, port, identity, settings));
  }

  @Override
  public Reach reach() {
    return settings.fix().reach();
  }

  @Override
  public boolean canChangePassword() {
    return true;
  }

  @Override
  public Connector.Factory changePassword(Secret wanted, Consumer<PasswordOutcome> listener) {
    String text = wanted.reveal();
    boolean visible = !text.isBlank() && text.chars().noneMatch(Character::isISOControl);
    if (text.length() > MAX_PASSWORD || !visible || !FixBody.canCarry(text)) {
      throw new IllegalArgumentException(
          "MEFFGate takes a password of 1 to " + MAX_PASSWORD + " Latin-1 characters");
    }
    return port ->
        new FixConnector(
            port,
            identity,
            PROTOCOL,
            settings.fix(),
            session -> new PasswordChange(session, settings, wanted, listener));
  }
}
