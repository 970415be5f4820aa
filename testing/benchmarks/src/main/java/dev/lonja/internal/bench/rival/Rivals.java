package dev.lonja.internal.bench.rival;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.SubscribeResponse;
import java.time.Instant;
import org.slf4j.LoggerFactory;

/** What the two rivals have in common. */
final class Rivals {
  /** As much as Lonja asks for. */
  static final int RECEIVE_BUFFER_BYTES = 4 << 20;

  /** The first response of a stream. */
  static final SubscribeResponse SYNCED = SubscribeResponse.newBuilder().setSynced(true).build();

  private Rivals() {}

  /** No rival pays for logging. */
  static void prepareProcess() {
    ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.WARN);
  }

  static long nowNs() {
    return Times.of(Instant.now());
  }
}
