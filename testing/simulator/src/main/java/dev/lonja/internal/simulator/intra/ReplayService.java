package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Now;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;

/** Sends again any of the latest 50,000 messages of a group's session. */
public final class ReplayService extends RecoveryService {
  static final int MESSAGES_KEPT = 50_000;

  private static final int REQUEST_BYTES = 9;

  private int atMost = Integer.MAX_VALUE;

  ReplayService(List<Publisher> groups, Set<String> loggedIn, Readings readings, Now now) {
    super(groups, loggedIn, readings, now);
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
    Publisher publisher = connection.publisher();
    int first = request.getInt();
    int quantity = request.getShort();
    char status = admission == ACCEPTED ? check(publisher, first, quantity) : admission;
    int granted = status == ACCEPTED ? Math.min(quantity, atMost) : 0;
    ByteBuffer response = ByteBuffer.allocate(9).put((byte) '*').put((byte) publisher.group());
    response.putInt(granted == 0 ? 0 : first).putShort((short) granted).put((byte) status);
    connection.respond(response, status);
    connection.send(
        OptionalInt.of(readings.has(IntraReading.REPLAY_HAS_OWN_NUMBERS) ? 1 : first),
        publisher.replay(first, granted));
  }

  private static char check(Publisher publisher, int first, int quantity) {
    if (first < publisher.first() || first > publisher.last()) {
      return 'J';
    }
    if (quantity < 1) {
      return 'K';
    }
    boolean held = first >= publisher.oldestHeld() && quantity - 1 <= publisher.last() - first;
    return held ? ACCEPTED : 'G';
  }
}
