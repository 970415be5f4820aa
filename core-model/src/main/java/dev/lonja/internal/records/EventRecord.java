package dev.lonja.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.schema.EnvelopeDecoder;
import dev.lonja.internal.schema.GroupSizeEncodingDecoder;
import dev.lonja.internal.schema.MessageHeaderDecoder;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageDecoderFlyweight;
import org.jspecify.annotations.Nullable;

/**
 * One record of the schema at the start of an array: an envelope, then the body of an event. The
 * object is used again for record after record. Only the methods that return objects allocate.
 */
public final class EventRecord {
  /** The topic of a record that belongs to no topic. */
  public static final int NO_TOPIC = -1;

  /** The start of a record, which holds all of the envelope but its texts. */
  public static final int FIXED_BYTES =
      MessageHeaderDecoder.ENCODED_LENGTH + EnvelopeDecoder.BLOCK_LENGTH;

  /** An array above this size is not kept for a smaller record. */
  private static final int LARGE_BYTES = 16_384;

  private byte[] bytes = new byte[FIXED_BYTES];
  private final UnsafeBuffer buffer = new UnsafeBuffer(bytes);
  private final MessageHeaderDecoder header = new MessageHeaderDecoder();
  private final GroupSizeEncodingDecoder group = new GroupSizeEncodingDecoder();
  private final EnvelopeDecoder envelope =
      new EnvelopeDecoder()
          .wrap(
              buffer,
              MessageHeaderDecoder.ENCODED_LENGTH,
              EnvelopeDecoder.BLOCK_LENGTH,
              EnvelopeDecoder.SCHEMA_VERSION);

  /** Stands for the record at the start of an array, without a copy. */
  public EventRecord wrap(byte[] record) {
    bytes = record;
    buffer.wrap(record);
    return this;
  }

  /**
   * Becomes a checked copy of a record from a file or from another node. The envelope is checked
   * here, and the body when {@link #event} or a {@link BookRecord} reads it. An envelope of another
   * version of the schema gets this version's length: fields that it lacks are zero.
   *
   * @param limit where the bytes that may be read end
   * @return where the record ends in the source
   * @throws IllegalArgumentException if the bytes are not a record
   */
  public int load(byte[] source, int offset, int limit) {
    int headerBytes = MessageHeaderDecoder.ENCODED_LENGTH;
    require(limit - offset >= headerBytes + Integer.BYTES, "it is cut short");
    System.arraycopy(source, offset, bytes, 0, headerBytes + Integer.BYTES);
    int fixedBytes = headerBytes + checkHeader(0, envelope);
    int length = length();
    require(length <= limit - offset, "it is cut short");
    require(length >= fixedBytes + 2 * Integer.BYTES, "its length is too small");
    int restBytes = length - fixedBytes;
    Arrays.fill(reserve(FIXED_BYTES + restBytes), 0, FIXED_BYTES, (byte) 0);
    System.arraycopy(source, offset, bytes, 0, Math.min(fixedBytes, FIXED_BYTES));
    System.arraycopy(source, offset + fixedBytes, bytes, FIXED_BYTES, restBytes);
    buffer.putShort(0, (short) EnvelopeDecoder.BLOCK_LENGTH, ByteOrder.LITTLE_ENDIAN);
    buffer.putInt(headerBytes, FIXED_BYTES + restBytes, ByteOrder.LITTLE_ENDIAN);
    endOfText(endOfText(FIXED_BYTES));
    type();
    return offset + length;
  }

  /**
   * An array of at least this length, into which the caller then copies a record that this process
   * wrote. It may be the array that was last given to {@link #wrap}.
   */
  public byte[] reserve(int length) {
    if (length > bytes.length || (bytes.length > LARGE_BYTES && length < LARGE_BYTES / 2)) {
      wrap(Arrays.copyOf(bytes, length + length / 4));
    }
    return bytes;
  }

  /** Becomes a copy of another record. */
  public EventRecord set(EventRecord other) {
    System.arraycopy(other.bytes, 0, reserve(other.length()), 0, other.length());
    return this;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int length() {
    return envelope.recordLength();
  }

  /** All the fixed fields of the envelope. */
  public EnvelopeDecoder envelope() {
    return envelope;
  }

  public EventType type() {
    return Codes.TYPES.read(envelope.type());
  }

  public long seq() {
    return envelope.seq();
  }

  public long receivedNs() {
    return envelope.receivedNs();
  }

  public int topic() {
    return envelope.topic();
  }

  public int sizeScale() {
    return envelope.sizeScale();
  }

  /** Whether the record is for every reader, and not for one stream or one interval of bars. */
  public boolean isShared() {
    return envelope.owner() == 0 && envelope.barIntervalNs() == 0;
  }

  /** Where the UTF-8 text of the subject begins. */
  public int subjectOffset() {
    return FIXED_BYTES + Integer.BYTES;
  }

  public int subjectLength() {
    return buffer.getInt(FIXED_BYTES, ByteOrder.LITTLE_ENDIAN);
  }

  /** Where the UTF-8 text of the source begins. */
  public int sourceOffset() {
    return subjectOffset() + subjectLength() + Integer.BYTES;
  }

  public int sourceLength() {
    return buffer.getInt(sourceOffset() - Integer.BYTES, ByteOrder.LITTLE_ENDIAN);
  }

  /** Where the body begins, with its message header. */
  public int bodyOffset() {
    return sourceOffset() + sourceLength();
  }

  /** Whether another record has the same body, whatever its envelope says. */
  public boolean hasBodyOf(EventRecord other) {
    return Arrays.equals(
        bytes, bodyOffset(), length(), other.bytes, other.bodyOffset(), other.length());
  }

  /** The instrument concerned, or null for an event of a whole market or feed. */
  public @Nullable InstrumentId instrument() {
    return envelope.flags().ofInstrument() ? InstrumentId.parse(subject()) : null;
  }

  /** The market concerned; empty if all are. */
  public String market() {
    InstrumentId id = instrument();
    return id != null ? id.market() : subject();
  }

  public String source() {
    return new String(bytes, sourceOffset(), sourceLength(), UTF_8);
  }

  /** Makes the event. A damaged record throws {@link IllegalArgumentException}. */
  public Event event() {
    return new BodyReader(this).read();
  }

  /** Points a decoder at the body that begins at an offset, once its header is checked. */
  <T extends MessageDecoderFlyweight> T open(T body, int offset) {
    int start = within(offset, MessageHeaderDecoder.ENCODED_LENGTH);
    int blockLength = checkHeader(offset, body);
    within(start, blockLength);
    body.wrap(buffer, start, blockLength, header.version());
    return body;
  }

  /**
   * Checks the repeating group that begins at an offset, and gives its number of entries.
   *
   * @param entryBytes the length of the fixed fields that each entry must have
   */
  int entriesAt(int offset, int entryBytes) {
    int start = within(offset, GroupSizeEncodingDecoder.ENCODED_LENGTH);
    long count = group.wrap(buffer, offset).numInGroup();
    require(group.blockLength() >= entryBytes, "the entries of a group are too short");
    within(start, count * Math.max(1, group.blockLength()));
    return (int) count;
  }

  /** The same for a group of levels, which have exactly the layout of a {@link BookSide}. */
  int levelsAt(int offset) {
    int depth = entriesAt(offset, BookSide.LEVEL_BYTES);
    require(group.blockLength() == BookSide.LEVEL_BYTES, "its levels have an unknown layout");
    return depth;
  }

  /** Checks the text that begins at an offset with its length, and gives its end. */
  int endOfText(int offset) {
    int start = within(offset, Integer.BYTES);
    return within(start, buffer.getInt(offset, ByteOrder.LITTLE_ENDIAN));
  }

  static void require(boolean isSound, String fault) {
    if (!isSound) {
      throw new IllegalArgumentException("a record is damaged: " + fault);
    }
  }

  /** Checks the header of a message, and gives the length of that message's fixed fields. */
  private int checkHeader(int offset, MessageDecoderFlyweight message) {
    header.wrap(buffer, offset);
    require(
        header.schemaId() == message.sbeSchemaId()
            && header.templateId() == message.sbeTemplateId(),
        "a part has the wrong header");
    require(
        header.blockLength() >= message.sbeBlockLength()
            || header.version() < message.sbeSchemaVersion(),
        "a part is too short for its version");
    return header.blockLength();
  }

  /** Checks that some bytes are part of the record, and gives their end. */
  private int within(int offset, long count) {
    require(count >= 0 && offset + count <= length(), "a part goes past the end");
    return (int) (offset + count);
  }

  private String subject() {
    return new String(bytes, subjectOffset(), subjectLength(), UTF_8);
  }
}
