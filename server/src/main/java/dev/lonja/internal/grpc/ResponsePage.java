package dev.lonja.internal.grpc;

import com.google.protobuf.ByteString;
import dev.lonja.internal.history.Page;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.v1.SubscribeResponse;
import java.io.ByteArrayInputStream;

/** A page of a stream from the past, as the bytes of a {@code SubscribeResponse}. */
final class ResponsePage extends Page {
  private final EventEncoder encoder;
  private final WireBuffer out = new WireBuffer();

  /** The pages of one stream are filled one at a time, and may share an encoder. */
  ResponsePage(EventEncoder encoder) {
    this.encoder = encoder;
  }

  /**
   * Completes the response.
   *
   * @param stream holds the fields that the stream gives, and its last cursor, which is moved on
   */
  ByteArrayInputStream finish(SubscribeResponse.Builder stream) {
    if (cursor != null) {
      stream.setCursor(ByteString.copyFrom(cursor.encode()));
    }
    stream
        .setConflated(conflated)
        .setCaughtUp(kind == Kind.CAUGHT_UP)
        .setFinished(kind == Kind.FINISHED)
        .setSynced(synced != null)
        .clearUnmatched();
    if (synced != null) {
      synced.forEach(pattern -> stream.addUnmatched(FrameMarshaller.toApi(pattern)));
    }
    out.append(stream.build().toByteArray());
    return FrameMarshaller.stream(out);
  }

  @Override
  protected void add(EventRecord record, int depth, long seq) {
    encoder.write(out, record, depth, seq);
  }

  @Override
  protected int length() {
    return out.length();
  }

  @Override
  protected void removeEvents() {
    out.clear();
  }
}
