package dev.lonja.internal.bench.desk;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import dev.lonja.internal.bench.load.LoadMarket;
import dev.lonja.v1.Event;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.MethodDescriptor;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a response without building its messages, which would cost the client more than any of the
 * servers spends. One thread owns it, and it holds one response at a time.
 */
final class Skimmer implements MethodDescriptor.Marshaller<Skimmer> {
  long readNs;
  int booksAndTrades;
  boolean flawed;
  boolean synced;

  private byte[] bytes = new byte[1 << 18];
  private int length;

  @Override
  public Skimmer parse(InputStream stream) {
    try {
      length = stream.available();
      if (bytes.length < length) {
        bytes = new byte[length];
      }
      stream.readNBytes(bytes, 0, length);
      readNs = System.nanoTime();
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public InputStream stream(Skimmer value) {
    throw new UnsupportedOperationException("a client never writes a response");
  }

  /** Goes through the response, and keeps its books if there is a place for them. */
  void skim(@Nullable HeldBooks held) throws IOException {
    booksAndTrades = 0;
    flawed = false;
    synced = false;
    CodedInputStream in = CodedInputStream.newInstance(bytes, 0, length);
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      switch (WireFormat.getTagFieldNumber(tag)) {
        case SubscribeResponse.EVENTS_FIELD_NUMBER -> skimEvent(in, held);
        case SubscribeResponse.CONFLATED_FIELD_NUMBER -> flawed |= in.readBool();
        case SubscribeResponse.SYNCED_FIELD_NUMBER -> synced = in.readBool();
        default -> in.skipField(tag);
      }
    }
  }

  private void skimEvent(CodedInputStream in, @Nullable HeldBooks held) throws IOException {
    int outerLimit = in.pushLimit(in.readRawVarint32());
    int idEnd = 0;
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      int field = WireFormat.getTagFieldNumber(tag);
      if (field == Event.BOOK_FIELD_NUMBER && held != null) {
        int size = in.readRawVarint32();
        held.put(numberBefore(idEnd), bytes, in.getTotalBytesRead(), size);
        in.skipRawBytes(size);
      } else {
        in.skipField(tag);
      }
      switch (field) {
        case Event.INSTRUMENT_FIELD_NUMBER -> idEnd = in.getTotalBytesRead();
        case Event.BOOK_FIELD_NUMBER, Event.TRADE_FIELD_NUMBER -> booksAndTrades++;
        case Event.GAP_FIELD_NUMBER -> flawed = true;
        default -> {}
      }
    }
    in.popLimit(outerLimit);
  }

  private int numberBefore(int end) {
    int number = 0;
    for (int at = end - LoadMarket.NUMBER_DIGITS; at < end; at++) {
      number = number * 10 + bytes[at] - '0';
    }
    return number;
  }
}
