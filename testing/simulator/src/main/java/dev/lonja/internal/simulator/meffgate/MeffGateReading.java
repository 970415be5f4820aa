package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.reading.Reading;
import java.util.Set;

/** The questions that MEFFGate's specification leaves open. */
public enum MeffGateReading implements Reading {
  CHECKPOINT_REPEATED("Does a replay begin with the message of the pair itself?"),
  ORIGINAL_SENDING_TIMES("Does a replayed message keep the SendingTime that it first had?"),
  TEST_REQUEST_FIRST("Is a Test Request answered ahead of a snapshot or a replay that pauses?"),
  NEWS_AT_LOGON("Does News with the latest ApplSeqNum follow each Logon, ahead of the replay?"),
  OLD_PAIR_ACCEPTED("Is the pair of an earlier business session answered with the new session?"),
  SEVERAL_APPL_IDS("Does one business session have several ApplIDs, each with its own numbers?"),
  SHARED_NUMBERS("Do the messages of one event share one ApplSeqNum?"),
  SNAPSHOT_UNDER_ONE_NUMBER("Do all prices of a snapshot carry the latest ApplSeqNum?"),
  SNAPSHOT_TIMES_OF_CHANGE("Does a book in a snapshot carry the time of its last change?"),
  NO_STATISTICS_UNTIL_TRADED("Does a contract have no statistics message until it trades?"),
  LAST_FRAGMENT("Does the Security List mark its end with tag 893?"),
  BOTH_SIDES("Does every book message hold both sides?"),
  LAST_TRADE_WITH_ID("Does a restated last trade carry its TrdMatchID (880) again?"),
  STATISTICS_BEFORE_TRADE("Do the statistics of a trade come in a message before that trade?"),
  STATISTICS_AFTER_TRADE("Do the statistics of a trade come in a message after that trade?"),
  TRADES_WITHOUT_ID("Do some trades come without a TrdMatchID (880)?"),
  SIZE_WITHHELD("Does a block trade come without its size first, and in full afterwards?"),
  DETAILS_UNDER_NEW_ID("Do the full details of a withheld trade have a TrdMatchID of their own?"),
  COUNTERTRADES("Are some trades cancelled by a countertrade that lowers the volume?"),
  AMENDMENTS("Are some trades amended with the same price and size?"),
  REVISIONS_FLAGGED("Do countertrades and amendments carry the MiFID flags CANC and AMND?"),
  FAMILY_STATUS_IN_HALT("Is a family said to be trading while one of its contracts is halted?"),
  CROSS_MODE_BOOKS("Does a snapshot also have an empty book in the mode for cross trades?");

  private final String question;

  MeffGateReading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }

  @Override
  public Set<Reading> excludes() {
    return switch (this) {
      case STATISTICS_BEFORE_TRADE -> Set.of(STATISTICS_AFTER_TRADE);
      default -> Set.of();
    };
  }

  @Override
  public boolean forcesGaps() {
    return this == TRADES_WITHOUT_ID;
  }
}
