package dev.lonja.internal.simulator.fix;

import dev.lonja.internal.simulator.reading.Reading;
import java.util.Set;

/** The questions that the session level of FIX leaves open. */
public enum FixSessionReading implements Reading {
  TEST_REQUEST_REJECTED("Does the venue answer a Test Request with a Reject?"),
  TEST_REQUEST_OVERTAKES_DATA(
      "Is the answer to a Test Request sent ahead of data that is still queued after a Logon?"),
  HEARTBEAT_WITHOUT_ID(
      "Does a venue other than MEFFGate leave TestReqID (112) out of its answer to a Test Request?"),
  REFUSALS_IN_SPANISH("Is a Logon refused in Spanish, and without the number that was expected?"),
  REFUSAL_OUTSIDE_NUMBERING("Is the Logout that refuses a Logon always numbered 1?"),
  REQUEST_REFUSED_BY_NUMBER(
      "Is a Market Data Request refused by a Reject that names it by RefSeqNum (45) alone?"),
  NUMBERS_OUTLAST_THE_DAY("Do MexFix's sequence numbers go on past midnight?"),
  NUMBERS_START_WITH_EACH_LOGON(
      "Does the venue start its sequence numbers again for each connection, without saying so?"),
  RESET_WHILE_LOGGED_ON("Does the FIX 4.2 venue send a Logon with 141=Y on a live connection?"),
  RESEND_IS_SLOW("Does new data go on for a while before a Resend Request is answered?"),
  RESEND_GOES_TO_THE_END("Does the venue resend up to its latest message, whatever was asked?"),
  RESEND_KEEPS_SENDING_TIME("Does a resent message keep its first SendingTime (52)?"),
  GAP_FILL_WITHOUT_FIRST_TIME("Does a gap fill leave out OrigSendingTime (122)?"),
  MARKET_DATA_GAP_FILLED("Does the venue resend only News, and fill the gap of market data?"),
  SENDING_TIME_IN_SECONDS("Is SendingTime (52) written in whole seconds, except by MEFFGate?");

  private final String question;

  FixSessionReading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }

  @Override
  public Set<Reading> excludes() {
    return switch (this) {
      case TEST_REQUEST_REJECTED -> Set.of(HEARTBEAT_WITHOUT_ID);
      case NUMBERS_OUTLAST_THE_DAY -> Set.of(NUMBERS_START_WITH_EACH_LOGON);
      default -> Set.of();
    };
  }
}
