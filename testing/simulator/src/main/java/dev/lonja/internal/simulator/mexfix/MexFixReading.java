package dev.lonja.internal.simulator.mexfix;

import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Reading;
import java.util.Set;

/** The questions that MexFix's specification leaves open. */
public enum MexFixReading implements Reading {
  EDITION_2010("Is the gateway of version 2.3, which also sends indications of interest?"),
  LOGONS_SPACED_BY_MEMBER("Does one trader's Logon hold up the member's other traders too?"),
  NO_PRICES_FOR_ADDED("Does a price subscription leave out the contracts that are added later?"),
  NO_REQUESTS_BY_SYMBOL("Is a request that names a symbol refused?"),
  NO_UNSUBSCRIBE("Is a request to end a price subscription refused?"),
  ONE_COPY("Does a change that two subscriptions select come under only the newer one?"),
  STATISTICS_FIRST("Does a snapshot hold the statistics of all contracts before any book?"),
  LEVELS_WORST_FIRST("Do the levels come in another order than their positions?"),
  EMPTY_SIDE_OMITTED("Does a book message leave out a side that is empty?"),
  UNCHANGED_SIDE_OMITTED("Does a book update leave out a side that has not changed?"),
  NO_ENTRIES_BEFORE_TRADING("Do a contract's statistics have no entries until it trades?"),
  ZEROS_BEFORE_TRADING("Are the last trade, open, high and low sent as 0 until a contract trades?"),
  LIMITS_ONLY_IN_SNAPSHOTS("Does a change of status leave out the price limits?"),
  NEWS_REPLAYED("Is all of the day's News sent again after each Logon?"),
  WHOLE_SECONDS("Are the times of trades and books cut to whole seconds?"),
  VOLUME_BEFORE_TRADE("Does the volume rise one message before the last trade changes?"),
  VOLUME_AFTER_TRADE("Does the volume rise one message after the last trade changes?"),
  CONFLATED_TRADES("Do trades that follow each other at once come as one message?"),
  BLOCKS_ONLY_IN_VOLUME("Does a block trade raise the volume and leave the last trade as it was?"),
  BLOCKS_NOT_COUNTED("Are block trades left out of the volume and the last trade?"),
  LEGS_NOT_COUNTED("Are the legs of a strategy left out of the volume and the last trade?"),
  CANCELLED_VOLUME_STAYS("Does a cancelled trade stay in the volume?"),
  YESTERDAY_UNTIL_TRADED("Does a contract show yesterday's figures until its first trade?");

  private final String question;

  MexFixReading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }

  @Override
  public Set<Reading> excludes() {
    return switch (this) {
      case EMPTY_SIDE_OMITTED -> Set.of(UNCHANGED_SIDE_OMITTED);
      case NO_ENTRIES_BEFORE_TRADING -> Set.of(ZEROS_BEFORE_TRADING, YESTERDAY_UNTIL_TRADED);
      case VOLUME_BEFORE_TRADE -> Set.of(VOLUME_AFTER_TRADE, CONFLATED_TRADES);
      case VOLUME_AFTER_TRADE -> Set.of(CONFLATED_TRADES);
      case BLOCKS_ONLY_IN_VOLUME -> Set.of(BLOCKS_NOT_COUNTED);
      default -> Set.of();
    };
  }

  @Override
  public boolean forcesGaps() {
    return this == CONFLATED_TRADES || this == BLOCKS_ONLY_IN_VOLUME;
  }

  @Override
  public boolean hides(Trade trade) {
    return switch (trade.kind()) {
      case BLOCK -> this == BLOCKS_NOT_COUNTED;
      case BOUGHT_LEG, SOLD_LEG -> this == LEGS_NOT_COUNTED;
      default -> false;
    };
  }

  @Override
  public boolean hidesCancellations() {
    return this == CANCELLED_VOLUME_STAYS;
  }

  @Override
  public boolean altersVolume() {
    return this == BLOCKS_NOT_COUNTED || this == LEGS_NOT_COUNTED || this == CANCELLED_VOLUME_STAYS;
  }
}
