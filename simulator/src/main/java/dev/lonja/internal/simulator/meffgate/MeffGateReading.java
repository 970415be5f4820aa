package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.reading.Reading;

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
  LAST_TRADE_WITH_ID("Does a restated last trade carry its TrdMatchID (880) again?");

  private final String question;

  MeffGateReading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }
}
