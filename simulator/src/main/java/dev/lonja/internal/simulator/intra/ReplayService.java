package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.wire.Now;
import java.nio.ByteBuffer;

/** Sends again any of the session's latest 50,000 messages, under their own numbers. */
public final class ReplayService extends RecoveryService {
  private static final int REQUEST_BYTES = 9;

  private final Publisher publisher;
  private int atMost = Integer.MAX_VALUE;

  ReplayService(Publisher publisher, Now now) {
    super(publisher, now);
    this.publisher = publisher;
  }

  /** Grants at most this many messages per request, and says so; 0 ends the fault. */
  public void grantAtMost(int messages) {
    atMost = messages == 0 ? Integer.MAX_VALUE : messages;
  }

  @Override
  boolean isRequest(byte type, int length) {
    return type == '#' && length == REQUEST_BYTES;
  }

  @Override
  void answer(ByteBuffer request, char admission, RecoveryConnection connection) {
    int first = request.getInt();
    int quantity = request.getShort();
    char status = admission == ACCEPTED ? check(first, quantity) : admission;
    int granted = status == ACCEPTED ? Math.min(quantity, atMost) : 0;
    ByteBuffer response = ByteBuffer.allocate(9).put((byte) '*').put((byte) publisher.group());
    response.putInt(granted == 0 ? 0 : first).putShort((short) granted).put((byte) status);
    connection.respond(response, status);
    connection.send(first, publisher.replay(first, granted));
  }

  private char check(int first, int quantity) {
    if (first < 1 || first > publisher.last()) {
      return 'J';
    }
    if (quantity < 1) {
      return 'K';
    }
    boolean held = first >= publisher.oldestHeld() && quantity - 1 <= publisher.last() - first;
    return held ? ACCEPTED : 'G';
  }
}
