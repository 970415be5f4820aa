package dev.lonja.internal.meffgate;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the pair for each Logon. A Logout answers every refused Logon, so it does not prove the
 * pair bad: each gateway is offered the pair, then 0/0, and only then none.
 */
final class LogonLadder {
  private static final Pattern BLAMES_PAIR = Pattern.compile("(?i)appl ?(id|seq)|118[01]");

  /** How many rounds the pair is kept for, once a refusal has proved to have another cause. */
  private static final int PATIENT_ROUNDS = 10;

  private enum Rung {
    PAIR,
    BEGINNING,
    NONE
  }

  private final int gateways;
  private Rung rung = Rung.PAIR;
  private int refusals;
  private boolean pairWasBlamed;
  private boolean onSecondTry;
  private String otherCause = "";

  LogonLadder(int gateways) {
    this.gateways = gateways;
  }

  /** The pair to offer. */
  @Nullable Pair choose(@Nullable Pair checkpoint) {
    if (checkpoint == null || rung == Rung.PAIR) {
      return checkpoint;
    }
    return rung == Rung.BEGINNING ? Pair.BEGINNING : null;
  }

  /** The gateway has sent data, or has accepted a Logon that had no pair. */
  void onServed() {
    moveTo(Rung.PAIR);
    otherCause = "";
    pairWasBlamed = false;
    onSecondTry = false;
  }

  /**
   * A Logon without the pair has been accepted. The refusals may have had another cause that has
   * just ended, such as an earlier session that was still open, so the pair gets one more try.
   */
  boolean triesPairAgain() {
    if (rung != Rung.NONE || pairWasBlamed || onSecondTry) {
      return false;
    }
    onSecondTry = true;
    moveTo(Rung.PAIR);
    return true;
  }

  /** The gateway accepted the Logon, but logged us out before it sent any data. */
  void onLoggedOut(Pair offered, String text) {
    otherCause = text;
    onRefused(offered, text);
  }

  void onRefused(@Nullable Pair offered, String text) {
    if (offered == null) {
      otherCause = text;
      onSecondTry = false;
      moveTo(Rung.PAIR);
      return;
    }
    pairWasBlamed = BLAMES_PAIR.matcher(text).find();
    boolean patient = text.equals(otherCause) && !pairWasBlamed;
    if (onSecondTry) {
      moveTo(Rung.NONE);
    } else if (++refusals >= gateways * (patient && rung == Rung.PAIR ? PATIENT_ROUNDS : 1)) {
      moveTo(rung == Rung.PAIR ? Rung.BEGINNING : Rung.NONE);
    }
  }

  private void moveTo(Rung next) {
    rung = next;
    refusals = 0;
  }
}
