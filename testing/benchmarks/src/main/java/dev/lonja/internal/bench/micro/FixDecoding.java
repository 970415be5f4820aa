package dev.lonja.internal.bench.micro;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.paritytrading.philadelphia.FIXConfig;
import com.paritytrading.philadelphia.FIXMessage;
import com.paritytrading.philadelphia.FIXMessageParser;
import dev.lonja.internal.bench.load.LoadMarket;
import dev.lonja.internal.bench.load.Protocol;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.infra.Blackhole;
import quickfix.ConfigError;
import quickfix.DataDictionary;
import quickfix.FieldNotFound;
import quickfix.Group;
import quickfix.InvalidMessage;
import quickfix.Message;

/**
 * A FIX book message, beside two libraries that parse the same bytes, check the checksum and read
 * each price and size. Neither runs a session, finds the instrument or builds a book.
 */
@SuppressWarnings("NullAway.Init") // JMH calls the set-up.
public class FixDecoding extends Decoding {
  private static final int ENTRIES = 268;
  private static final int PRICE = 270;
  private static final int SIZE = 271;
  private static final int TRAILER_BYTES = 7;

  @Param({"MEXFIX", "MEFFGATE", "FIX42"})
  public Protocol venue;

  private DataDictionary session;
  private DataDictionary application;
  private FIXMessageParser parser;
  private double sum;

  @Override
  Protocol protocol() {
    return venue;
  }

  @Setup
  public void prepareRivals() throws ConfigError {
    session = new DataDictionary(venue.beginString().replace(".", "") + ".xml");
    application = venue == Protocol.MEFFGATE ? new DataDictionary("FIX50SP2.xml") : session;
    parser =
        new FIXMessageParser(
            FIXConfig.newBuilder().setMaxFieldCount(128).build(), this::readLevels);
  }

  /** The dictionary finds the groups; the message is not validated against it. */
  @Benchmark
  @OperationsPerInvocation(RecordedReads.MESSAGES_PER_READ)
  public void quickFixJ(Blackhole sink) throws InvalidMessage, FieldNotFound {
    byte[] read = tape.read();
    for (int start = 0; start < read.length; ) {
      int end = endOfMessage(read, start);
      Message message = new Message();
      message.fromString(
          new String(read, start, end - start, ISO_8859_1), session, application, true);
      if (message.getException() != null || message.getGroupCount(ENTRIES) < LoadMarket.DEPTH) {
        throw new InvalidMessage("QuickFIX/J did not read " + message);
      }
      for (Group entry : message.getGroups(ENTRIES)) {
        sink.consume(entry.getDecimal(PRICE));
        sink.consume(entry.getInt(SIZE));
      }
      start = end;
    }
    tape.advance();
  }

  @Benchmark
  @OperationsPerInvocation(RecordedReads.MESSAGES_PER_READ)
  public double philadelphia() throws IOException {
    ByteBuffer read = tape.buffer();
    for (int i = 0; i < RecordedReads.MESSAGES_PER_READ; i++) {
      if (!parser.parse(read)) {
        throw new IOException("Philadelphia did not read a message");
      }
    }
    tape.advance();
    return sum;
  }

  private void readLevels(FIXMessage message) {
    for (int i = 0; i < message.getFieldCount(); i++) {
      if (message.tagAt(i) == PRICE) {
        sum += message.valueAt(i).asFloat();
      } else if (message.tagAt(i) == SIZE) {
        sum += (double) message.valueAt(i).asInt();
      }
    }
  }

  private int endOfMessage(byte[] read, int start) {
    int at = start + "8=|9=".length() + venue.beginString().length();
    int length = 0;
    while (read[at] != 1) {
      length = length * 10 + read[at++] - '0';
    }
    return at + 1 + length + TRAILER_BYTES;
  }
}
