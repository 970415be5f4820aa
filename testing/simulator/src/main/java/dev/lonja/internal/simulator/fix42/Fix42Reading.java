package dev.lonja.internal.simulator.fix42;

import dev.lonja.internal.simulator.reading.Reading;
import java.util.Set;

/** The questions that FIX 4.2 leaves open. */
public enum Fix42Reading implements Reading {
  SEPARATE_MESSAGES("Do quotes, trades and statistics always come in separate snapshots?"),
  SEPARATE_UPDATES("Is a request answered with one whole snapshot, and then updated in parts?"),
  STATISTICS_FIRST("Do the statistics and the volume of a trade come before the trade?"),
  VOLUME_WITH_STATISTICS("Is the volume (387) only in snapshots that hold statistics?"),
  NO_VOLUME("Is the volume (387) never sent?"),
  VOLUME_RESTARTS("Does the volume start again during the day, with a new session id (336)?"),
  YESTERDAYS_FIGURES("Are the figures of the day before shown until the day's first trade?"),
  TRADE_LISTS("Does a snapshot list several recent trades, and not only the last?"),
  NEWEST_FIRST("Does a snapshot list several recent trades, with the newest first?"),
  RESENT_TRADES("Does a trade come again under a new number, with PossResend (97)?"),
  NO_TRADE_TIMES("Does a trade come without its time (273)?"),
  WHOLE_SECONDS("Is a trade's time (273) in whole seconds?"),
  TRADE_DATES("Does a trade come with its date (272)?"),
  NO_POSITIONS("Do bids and offers come worst first, and without their positions (290)?"),
  BARE_UPDATES("Do updates omit the request id (262) and every instrument field but the symbol?"),
  NO_SINGLE_SNAPSHOTS("Is a request for a single snapshot (263=0) refused?"),
  REMEMBERS_REQUEST_IDS("Is a request id (262) refused if an earlier connection has used it?"),
  RESET_ENDS_SUBSCRIPTIONS(
      "Does a Logon with 141=Y come on a live connection, and end the subscriptions?");

  private final String question;

  Fix42Reading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }

  @Override
  public Set<Reading> excludes() {
    return switch (this) {
      case SEPARATE_MESSAGES -> Set.of(SEPARATE_UPDATES);
      case NO_VOLUME -> Set.of(VOLUME_WITH_STATISTICS, VOLUME_RESTARTS);
      case NO_TRADE_TIMES -> Set.of(WHOLE_SECONDS, TRADE_DATES);
      case TRADE_LISTS -> Set.of(NEWEST_FIRST);
      default -> Set.of();
    };
  }

  /**
   * Without a volume, a trade that equals the trade before looks like a repeat of that trade.
   * Without a subscription, trades go untold.
   */
  @Override
  public boolean forcesGaps() {
    return this == NO_VOLUME || this == RESET_ENDS_SUBSCRIPTIONS;
  }

  @Override
  public boolean altersVolume() {
    return this == NO_VOLUME || this == VOLUME_RESTARTS;
  }
}
