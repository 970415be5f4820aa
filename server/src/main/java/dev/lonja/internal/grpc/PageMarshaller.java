package dev.lonja.internal.grpc;

import com.google.protobuf.ByteString;
import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Unmatched;
import dev.lonja.internal.history.Page;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.v1.SubscribeResponse;
import java.io.ByteArrayInputStream;
import java.util.List;

/** Writes the pages of one stream from the past as responses. One thread at a time owns it. */
final class PageMarshaller {
  private final EventEncoder events = new EventEncoder(0);
  private final EventRecord record = new EventRecord();
  private final WireBuffer out = new WireBuffer();
  private String id;
  private ByteString cursor;

  PageMarshaller(String id, ByteString cursor) {
    this.id = id;
    this.cursor = cursor;
  }

  /** The result is valid until the next call. */
  ByteArrayInputStream stream(Page page, boolean past, long sendNs) {
    out.clear();
    for (int i = 0; i < page.size(); i++) {
      events.write(out, page.read(i, record), page.depth(), page.seq(i));
    }
    Cursor reached = page.cursor();
    cursor = reached != null ? ByteString.copyFrom(reached.encode()) : cursor;
    SubscribeResponse.Builder rest =
        SubscribeResponse.newBuilder()
            .setSubscriptionId(id)
            .setCursor(cursor)
            .setSendTimeNs(sendNs)
            .setPast(past)
            .setConflated(page.conflated())
            .setCaughtUp(page.kind() == Page.Kind.CAUGHT_UP)
            .setFinished(page.kind() == Page.Kind.FINISHED);
    id = "";
    List<Unmatched> unmatched = page.synced();
    if (unmatched != null) {
      rest.setSynced(true);
      unmatched.forEach(pattern -> rest.addUnmatched(FrameMarshaller.toApi(pattern)));
    }
    out.append(rest.build().toByteArray());
    return FrameMarshaller.stream(out);
  }
}
