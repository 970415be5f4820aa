package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.PasswordOutcome;
import dev.lonja.internal.connector.PasswordOutcome.Result;
import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixDialect;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.fix.FixSettings;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Secret;
import java.util.Objects;
import java.util.function.Consumer;

/** Logs on, sends one User Request (BE), reports the answer (BF) and logs out. It never retries. */
final class PasswordChange implements FixDialect {
  private final FixSession session;
  private final MeffGateSettings settings;
  private final Secret current;
  private final Secret wanted;
  private final Consumer<PasswordOutcome> listener;
  private long deadlineNs = Times.NEVER;
  private int unreachable;
  private boolean done;

  PasswordChange(
      FixSession session,
      MeffGateSettings settings,
      Secret wanted,
      Consumer<PasswordOutcome> listener) {
    this.session = session;
    this.settings = settings;
    this.current = Objects.requireNonNull(settings.fix().password());
    this.wanted = wanted;
    this.listener = listener;
  }

  @Override
  public void addLogonFields(FixBody logon, long nowNs) {
    settings.addTo(logon);
  }

  @Override
  public void onLogon(FixMessage reply, long nowNs) {
    if (done) {
      session.stop();
      return;
    }
    FixSettings fix = settings.fix();
    FixBody request = new FixBody("BE").add(923, "passwd").add(924, 3);
    request.add(553, Objects.requireNonNull(fix.username()));
    session.send(request.add(554, current.reveal()).add(925, wanted.reveal()));
    deadlineNs = nowNs + fix.logonTimeout().toNanos();
  }

  @Override
  public void onMessage(FixMessage message, long nowNs) {
    MeffGateRefusal refusal = MeffGateRefusal.in(message);
    if (refusal != null) {
      conclude(Result.UNCHANGED, refusal.text());
    } else if (message.type().equals("BF")) {
      String text = message.textOf(927, "it gave no reason");
      switch (message.textOf(926, "")) {
        case "5" -> conclude(Result.CHANGED, "the gateway changed the password");
        case "" -> conclude(Result.UNKNOWN, "the gateway's answer has no UserStatus: " + text);
        default -> conclude(Result.UNCHANGED, "the gateway refused the new password: " + text);
      }
    }
  }

  @Override
  public void onRefused(FixMessage message, Reason reason, long nowNs) {
    conclude(Result.UNKNOWN, "the gateway's answer could not be read: " + reason);
  }

  @Override
  public void onTimer(long nowNs) {
    if (nowNs >= deadlineNs) {
      conclude(Result.UNKNOWN, "the gateway did not answer within logon-timeout");
    }
  }

  @Override
  public void onDisconnected(Reason reason, boolean wasLoggedOn, long nowNs) {
    if (wasLoggedOn) {
      conclude(Result.UNKNOWN, "the session ended before an answer: " + reason);
    } else if (reason.code() == Reason.Code.LOGON_REFUSED
        || ++unreachable >= settings.fix().endpoints().size()) {
      conclude(Result.UNCHANGED, reason.text());
    }
  }

  @Override
  public boolean onCommand(FeedCommand command, long nowNs) {
    return false;
  }

  private void conclude(Result result, String text) {
    if (!done) {
      done = true;
      listener.accept(new PasswordOutcome(result, current.maskIn(wanted.maskIn(text))));
      session.stop();
    }
  }
}
