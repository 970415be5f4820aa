package dev.lonja.internal.grpc;

import dev.lonja.internal.hub.Cursor;
import dev.lonja.v1.SubscribeResponse;
import org.jspecify.annotations.Nullable;

/**
 * One response of a stream from the past, but for what is added as it is sent.
 *
 * @param events its events, encoded
 * @param flags its other fields
 * @param cursor null to keep that of the page before
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared, and nobody changes the bytes.
record Page(byte[] events, SubscribeResponse flags, @Nullable Cursor cursor) {
  static final Page HEARTBEAT = new Page(new byte[0], SubscribeResponse.getDefaultInstance(), null);
}
