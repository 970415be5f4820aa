package dev.lonja.internal.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Unmatched;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.Drainable;
import io.grpc.KnownLength;
import io.grpc.MethodDescriptor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

/**
 * Writes a frame as a {@code SubscribeResponse} from its events' ready-made bytes. gRPC copies the
 * result before {@code sendMessage} returns, so one buffer serves all the streams of a loop.
 */
final class FrameMarshaller {
  /** For responses that are bytes already. */
  static final MethodDescriptor.Marshaller<InputStream> READY_MADE =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(InputStream response) {
          return response;
        }

        @Override
        public InputStream parse(InputStream response) {
          return response;
        }
      };

  private static final int MAX_TRAILER_BYTES = 128;

  private final EventEncoder events = new EventEncoder(1024);
  private final WireBuffer out = new WireBuffer();

  ByteArrayInputStream stream(Frame frame) {
    out.clear();
    for (int i = 0; i < frame.size(); i++) {
      events.write(out, frame.record(i), frame.depth(), frame.seq(i));
    }
    writeTrailer(frame);
    return stream(out);
  }

  static ByteArrayInputStream stream(WireBuffer response) {
    return new Encoded(response.array(), response.length());
  }

  static dev.lonja.v1.Unmatched toApi(Unmatched unmatched) {
    return dev.lonja.v1.Unmatched.newBuilder()
        .setPattern(unmatched.pattern())
        .setSuggestion(ApiValues.text(unmatched.suggestion()))
        .build();
  }

  private void writeTrailer(Frame frame) {
    byte[] cursor = frame.cursor().encode();
    out.reserve(MAX_TRAILER_BYTES + cursor.length);
    out.delimited(SubscribeResponse.CURSOR_FIELD_NUMBER, cursor);
    out.fixed64(SubscribeResponse.SEND_TIME_NS_FIELD_NUMBER, frame.sendNs());
    if (frame.conflated()) {
      out.varint(SubscribeResponse.CONFLATED_FIELD_NUMBER, 1);
    }
    String id = frame.subscriptionId();
    if (id != null) {
      out.delimited(SubscribeResponse.SUBSCRIPTION_ID_FIELD_NUMBER, id.getBytes(UTF_8));
    }
    List<Unmatched> unmatched = frame.synced();
    if (unmatched != null) {
      SubscribeResponse.Builder synced = SubscribeResponse.newBuilder().setSynced(true);
      unmatched.forEach(pattern -> synced.addUnmatched(toApi(pattern)));
      out.append(synced.build().toByteArray());
    }
  }

  private static final class Encoded extends ByteArrayInputStream
      implements KnownLength, Drainable {
    Encoded(byte[] bytes, int length) {
      super(bytes, 0, length);
    }

    @Override
    public int drainTo(OutputStream target) throws IOException {
      int length = count - pos;
      target.write(buf, pos, length);
      pos = count;
      return length;
    }
  }
}
