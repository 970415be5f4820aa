package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/**
 * A breach of the session's rules by the venue, which FIX answers with a Reject.
 *
 * @param code the SessionRejectReason (373)
 */
record SessionFault(int code, String text) {
  static final Rule REJECTED =
      new Rule("message_rejected", "A message broke a rule of the FIX session, and was rejected.");

  private static final int TAG_MISSING = 1;
  private static final int VALUE_INCORRECT = 5;
  private static final int COMP_ID_PROBLEM = 9;
  private static final int SENDING_TIME_PROBLEM = 10;

  static SessionFault ofIds(String text) {
    return new SessionFault(COMP_ID_PROBLEM, text);
  }

  static SessionFault ofLowering(long next, long expected) {
    String text = "NewSeqNo (36) is %d, which would lower the MsgSeqNum: %d is expected";
    return new SessionFault(VALUE_INCORRECT, text.formatted(next, expected));
  }

  /** What is wrong with the OrigSendingTime (122) of a resent message. A gap fill needs none. */
  static @Nullable SessionFault ofResent(FixMessage message) {
    if (!message.isPossibleDuplicate() || message.type().equals("4")) {
      return null;
    }
    long originalNs = message.origSendingTimeNs;
    long sentNs = message.sendingTimeNs();
    if (originalNs == Times.NONE) {
      return new SessionFault(TAG_MISSING, "a resent message has no OrigSendingTime (122)");
    }
    long roundingNs = sentNs % Times.SECOND == 0 ? Times.SECOND : Times.MILLISECOND;
    return sentNs == Times.NONE || originalNs < sentNs + roundingNs
        ? null
        : new SessionFault(SENDING_TIME_PROBLEM, "OrigSendingTime (122) is after SendingTime (52)");
  }

  /** The Reject, with only the fields that every venue accepts. */
  FixBody rejectionOf(FixMessage message) {
    return new FixBody("3")
        .add(45, message.sequence())
        .add(373, code)
        .add(58, FixBody.carriable(text));
  }
}
