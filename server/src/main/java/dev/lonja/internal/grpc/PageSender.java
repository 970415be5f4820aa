package dev.lonja.internal.grpc;

import com.google.protobuf.ByteString;
import dev.lonja.internal.log.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The sending end of a stream from the past. The loop owns it, but for {@link #encode}. */
final class PageSender {
  private final String id;
  private final Consumer<WireBuffer> wire;
  private final EventEncoder encoder = new EventEncoder(1);
  private final List<WireBuffer> buffers = new ArrayList<>();
  private ByteString cursor;
  private boolean past;
  private boolean greeted;

  /** A past stream stays so until it has been sent {@link Page#CAUGHT_UP}. */
  PageSender(String id, ByteString cursor, boolean past, Consumer<WireBuffer> wire) {
    this.id = id;
    this.cursor = cursor;
    this.past = past;
    this.wire = wire;
  }

  /** The events of each page, in buffers that the next call uses again. Calls must not overlap. */
  List<WireBuffer> encode(List<Page> pages) {
    while (buffers.size() < pages.size()) {
      buffers.add(new WireBuffer());
    }
    for (int i = 0; i < pages.size(); i++) {
      encode(pages.get(i), buffers.get(i));
    }
    return buffers;
  }

  /** Adds the rest of a response to the encoded events of its page, and sends it. */
  void send(Page page, WireBuffer events, long sendNs) {
    if (page.cursor() != null) {
      cursor = ByteString.copyFrom(page.cursor().encode());
    }
    byte[] rest =
        page.flags().toBuilder()
            .setCursor(cursor)
            .setSendTimeNs(sendNs)
            .setPast(past)
            .setSubscriptionId(greeted ? "" : id)
            .build()
            .toByteArray();
    greeted = true;
    past &= !page.flags().getCaughtUp();
    events.append(rest);
    wire.accept(events);
  }

  private void encode(Page page, WireBuffer out) {
    List<Entry> entries = page.entries();
    out.clear();
    for (int i = 0; i < entries.size(); i++) {
      encoder.write(out, entries.get(i), page.depth(), page.seqs()[i]);
    }
  }
}
