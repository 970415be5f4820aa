package dev.lonja.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.schema.EnvelopeDecoder;
import dev.lonja.internal.schema.MessageHeaderDecoder;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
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

  /** An array of at least this length, into which the caller then copies a record. */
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
    try {
      return new BodyReader(this).read();
    } catch (IndexOutOfBoundsException | IllegalStateException | ArithmeticException e) {
      throw new IllegalArgumentException("a record is damaged: " + e.getMessage(), e);
    }
  }

  DirectBuffer buffer() {
    return buffer;
  }

  private String subject() {
    return new String(bytes, subjectOffset(), subjectLength(), UTF_8);
  }
}
