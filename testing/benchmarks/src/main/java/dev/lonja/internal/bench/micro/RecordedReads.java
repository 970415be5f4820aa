package dev.lonja.internal.bench.micro;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.bench.load.FixWire;
import dev.lonja.internal.bench.load.IntraWire;
import dev.lonja.internal.bench.load.LoadMarket;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Wire;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;

/**
 * A loop of book messages, cut into reads. Each read is renumbered for the next lap once it has
 * been used, so a session sees no repeat. Every contender pays for that alike.
 */
final class RecordedReads {
  static final int MESSAGES_PER_READ = 8;
  static final int INSTRUMENTS = 5_000;
  static final Instant TIME = Instant.parse("2027-01-12T15:00:00.123Z");

  /** A lap adds one to the fourth of a FIX number's eight digits. */
  private static final int LAP = 10_000;

  private static final int FIRST_FIX_SEQUENCE = 10_000_000;
  private static final int LAP_DIGIT = 3;
  private static final Pattern NUMBERS = Pattern.compile("\u0001(34|1181|10)=");

  final LoadMarket market = new LoadMarket(INSTRUMENTS);

  /** The reads that bring a session to where the loop begins. */
  final List<byte[]> opening = new ArrayList<>();

  private final byte[][] reads = new byte[LAP / MESSAGES_PER_READ][];
  private final ByteBuffer[] buffers = new ByteBuffer[reads.length];

  /** For each FIX read, where its sequence numbers begin and, negated, its checksums. */
  private final int[][] marks = new int[reads.length][];

  private final boolean isFix;
  private int next;

  RecordedReads(Protocol protocol) {
    this(protocol, LoadMarket::nextBook);
  }

  /** A tape of other messages than books, each of which the writer adds. */
  RecordedReads(Protocol protocol, BiConsumer<LoadMarket, Wire> writer) {
    isFix = protocol != Protocol.INTRA;
    Wire wire = protocol.wire(market, isFix ? FIRST_FIX_SEQUENCE : 1);
    wire.setTime(TIME.toEpochMilli());
    if (wire instanceof FixWire fix) {
      fix.logon();
    }
    for (int instrument = 0; instrument < INSTRUMENTS; instrument++) {
      wire.define(instrument);
      wire.wholeBook(instrument);
      opening.add(wire.takeBytes());
    }
    for (int i = 0; i < reads.length; i++) {
      for (int message = 0; message < MESSAGES_PER_READ; message++) {
        writer.accept(market, wire);
      }
      reads[i] = wire.takeBytes();
      buffers[i] = ByteBuffer.wrap(reads[i]);
      marks[i] =
          NUMBERS
              .matcher(new String(reads[i], ISO_8859_1))
              .results()
              .mapToInt(found -> found.group(1).equals("10") ? -found.end() : found.end())
              .toArray();
    }
  }

  byte[] read() {
    return reads[next];
  }

  /** The same bytes as {@link #read}. */
  ByteBuffer buffer() {
    return buffers[next].clear();
  }

  boolean isAtStart() {
    return next == 0;
  }

  void advance() {
    if (isFix) {
      renumberFix(reads[next], marks[next]);
    } else {
      ByteBuffer packet = buffers[next];
      packet.putInt(IntraWire.SEQUENCE_AT, packet.getInt(IntraWire.SEQUENCE_AT) + LAP);
    }
    next = next + 1 == reads.length ? 0 : next + 1;
  }

  private static void renumberFix(byte[] read, int[] places) {
    int added = 0;
    for (int place : places) {
      if (place > 0) {
        int at = place + LAP_DIGIT;
        for (; read[at] == '9'; at--) {
          read[at] = '0';
          added -= 9;
        }
        read[at]++;
        added++;
      } else {
        addToChecksum(read, -place, added);
        added = 0;
      }
    }
  }

  private static void addToChecksum(byte[] read, int at, int added) {
    int sum = (read[at] * 100 + read[at + 1] * 10 + read[at + 2] - '0' * 111 + added) & 0xFF;
    read[at] = (byte) ('0' + sum / 100);
    read[at + 1] = (byte) ('0' + sum / 10 % 10);
    read[at + 2] = (byte) ('0' + sum % 10);
  }
}
