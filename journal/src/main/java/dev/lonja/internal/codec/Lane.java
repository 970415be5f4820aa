package dev.lonja.internal.codec;

import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.schema.EnvelopeDecoder;
import dev.lonja.internal.schema.RecordType;
import java.util.Arrays;

/**
 * One section of events, with the values from which its next event is written as differences. The
 * writer and the reader each keep one. Instruments are dealt out over the lanes, so that a query
 * reads only the lanes of the instruments that it names.
 */
final class Lane {
  /** How many lanes there are for instruments' state, and again for their facts. */
  static final int WAYS = 15;

  // The sections of a block.
  static final int NAMES = 0;
  static final int MARKETS = 1;
  static final int FIRST_OF_STATE = 2;
  static final int FIRST_OF_FACTS = FIRST_OF_STATE + WAYS;
  static final int SECTIONS = FIRST_OF_FACTS + WAYS;

  // The kinds of name.
  static final int SOURCE = 0;
  static final int INSTRUMENT = 1;
  static final int MARKET = 2;

  /** A subject has the slots of a topic, and then one slot for its last fact. */
  static final int FACT_SLOT = Topic.SLOTS;

  static final int SLOTS = FACT_SLOT + 1;

  // The low bits of an event's head say which fields follow.
  private static final int NEW_SOURCE = 1;
  private static final int NEW_SCALE = 2;
  private static final int NEW_SESSION = 4;
  private static final int NEW_NUMBER = 8;
  private static final int TYPE_SHIFT = 4;

  /** In the place of a head, it says that the next differences are from zero. */
  private static final int RESTART = 0x3FFF;

  private static final int[] SLOT_OF_TYPE = slots();

  int type;
  int subject;
  long seq;
  long receivedNs;
  int source;
  int sizeScale;

  /** The venue's position for each source, as a session and a number. */
  private long[] positions = new long[2];

  /**
   * For the writer: whether the next event restarts the lane, and whether one of this block has.
   */
  boolean owesRestart;

  boolean restartedInBlock;

  static int slotOf(int type) {
    return SLOT_OF_TYPE[type];
  }

  /** The section for an event of an instrument. */
  static int sectionOf(int subject, int slot) {
    return (slot == FACT_SLOT ? FIRST_OF_FACTS : FIRST_OF_STATE) + subject % WAYS;
  }

  long venueSession() {
    return positions[2 * source];
  }

  long venueNumber() {
    return positions[2 * source + 1];
  }

  /** Writes what the journal keeps of an envelope. */
  void write(ByteWriter out, int section, int nextSubject, int nextSource, EnvelopeDecoder next) {
    if (owesRestart && !restartedInBlock) {
      out.unsigned(RESTART);
      restart();
      restartedInBlock = true;
    }
    owesRestart = false;
    int fields = nextSource != source ? NEW_SOURCE : 0;
    setSource(nextSource);
    fields |=
        (next.sizeScale() != sizeScale ? NEW_SCALE : 0)
            | (next.venueSession() != venueSession() ? NEW_SESSION : 0)
            | (next.venueNumber() != venueNumber() ? NEW_NUMBER : 0);
    out.unsigned(next.typeRaw() << TYPE_SHIFT | fields);
    out.unsigned(section == MARKETS ? nextSubject : nextSubject / WAYS);
    out.signed(next.seq() - seq);
    out.signed(next.receivedNs() - receivedNs);
    seq = next.seq();
    receivedNs = next.receivedNs();
    if ((fields & NEW_SOURCE) != 0) {
      out.unsigned(source);
    }
    if ((fields & NEW_SCALE) != 0) {
      sizeScale = next.sizeScale();
      out.u8(sizeScale);
    }
    if ((fields & NEW_SESSION) != 0) {
      out.signed(next.venueSession() - venueSession());
      positions[2 * source] = next.venueSession();
    }
    if ((fields & NEW_NUMBER) != 0) {
      out.signed(next.venueNumber() - venueNumber());
      positions[2 * source + 1] = next.venueNumber();
    }
  }

  /** Reads what {@link #write} wrote, given how many subjects and sources have been named. */
  void read(ByteReader in, int section, int subjects, int sources) {
    int fields = in.upTo(RESTART);
    if (fields == RESTART) {
      restart();
      fields = in.upTo(RESTART);
    }
    type = fields >> TYPE_SHIFT;
    if (type >= SLOT_OF_TYPE.length) {
      throw new MalformedException("an event has an unknown type");
    }
    int index = in.upTo(subjects);
    subject = section == MARKETS ? index : index * WAYS + (section - FIRST_OF_STATE) % WAYS;
    seq += in.signed();
    receivedNs += in.signed();
    if ((fields & NEW_SOURCE) != 0) {
      setSource(in.upTo(sources));
    }
    if (subject < 0 || subject >= subjects || source >= sources) {
      throw new MalformedException("an event has a subject or a source that has no name");
    }
    if ((fields & NEW_SCALE) != 0) {
      sizeScale = in.u8();
    }
    if ((fields & NEW_SESSION) != 0) {
      positions[2 * source] += in.signed();
    }
    if ((fields & NEW_NUMBER) != 0) {
      positions[2 * source + 1] += in.signed();
    }
  }

  private void restart() {
    seq = 0;
    receivedNs = 0;
    source = 0;
    sizeScale = 0;
    Arrays.fill(positions, 0);
  }

  private void setSource(int number) {
    source = number;
    if (2 * number >= positions.length) {
      positions = Arrays.copyOf(positions, 4 * number);
    }
  }

  private static int[] slots() {
    int[] slots = new int[EventType.values().length];
    for (EventType type : EventType.values()) {
      int slot = Topic.slotOf(type);
      slots[RecordType.valueOf(type.name()).value()] = slot == Topic.NO_SLOT ? FACT_SLOT : slot;
    }
    return slots;
  }
}
