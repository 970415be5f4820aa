package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.FixMessage;

/** The ApplID and ApplSeqNum of the message being read. It is reused, so as to allocate nothing. */
final class Stamp {
  private static final long ABSENT = -1;

  private String applId = "";

  /** The ApplID as a number: its value if it is one, and otherwise its last eight bytes. */
  private long session;

  private boolean hasId;
  private long applSeqNum = ABSENT;

  void clear() {
    hasId = false;
    applSeqNum = ABSENT;
  }

  void readId(FixMessage field) {
    if (!field.is(applId)) {
      applId = field.latin1();
      session =
          applId.matches("\\d{1,18}")
              ? Long.parseLong(applId)
              : applId
                  .chars()
                  .asLongStream()
                  .reduce(0, (packed, next) -> packed << Byte.SIZE | next);
    }
    hasId = !applId.isEmpty();
  }

  void readNumber(FixMessage field) {
    applSeqNum = field.number();
  }

  /** Looks for both fields, and rewinds the message. */
  void read(FixMessage message) {
    if (message.find(1180)) {
      readId(message);
    }
    if (message.find(1181)) {
      readNumber(message);
    }
    message.rewind();
  }

  /** Makes the pair the position of the events that are published next. */
  void showTo(EventSink sink) {
    sink.setPosition(session, isPresent() ? applSeqNum : 0);
  }

  boolean isPresent() {
    return hasId && applSeqNum != ABSENT;
  }

  String applId() {
    return applId;
  }

  long applSeqNum() {
    return applSeqNum;
  }
}
