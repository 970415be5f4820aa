package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.log.Entry;
import dev.lonja.v1.SubscribeResponse;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One response of a stream from the past, before it is encoded.
 *
 * @param seqs the number to send with each entry
 * @param flags its other fields, but for those that are added as it is sent
 * @param cursor null to keep that of the page before
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared, and nobody changes the numbers.
record Page(
    List<Entry> entries, long[] seqs, int depth, SubscribeResponse flags, @Nullable Cursor cursor) {
  static final Page HEARTBEAT = of(SubscribeResponse.newBuilder());
  static final Page CAUGHT_UP = of(SubscribeResponse.newBuilder().setCaughtUp(true));
  static final Page FINISHED = of(SubscribeResponse.newBuilder().setFinished(true));

  private static Page of(SubscribeResponse.Builder flags) {
    return new Page(List.of(), new long[0], 0, flags.build(), null);
  }
}
