package dev.lonja.internal.console;

import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.json.Json;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.util.AttributeKey;
import java.util.Map;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.LoggerFactory;

/**
 * The way to one page. The page acknowledges each message, and only a few may be on their way: a
 * frozen tab is sent nothing, though its browser would go on filling buffers.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its connection.
final class Wire {
  private static final int WINDOW = 16;
  private static final AttributeKey<Boolean> ENDED = AttributeKey.valueOf(Wire.class, "ended");

  private final Channel channel;
  private final AtomicInteger inFlight = new AtomicInteger();

  Wire(Channel channel) {
    this.channel = channel;
  }

  /** Safe on any thread. */
  boolean isReady() {
    return inFlight.get() < WINDOW && channel.isWritable();
  }

  void send(Map<String, ?> message) {
    if (!hasEnded(channel)) {
      inFlight.incrementAndGet();
      channel.writeAndFlush(new TextWebSocketFrame(Json.line(message)));
    }
  }

  /** From any thread, has the port's thread run a task that sends. It counts as on its way. */
  void post(Runnable sender) {
    inFlight.incrementAndGet();
    try {
      channel
          .eventLoop()
          .execute(
              () -> {
                try {
                  sender.run();
                } catch (RuntimeException e) {
                  end(e);
                } finally {
                  inFlight.decrementAndGet();
                }
              });
    } catch (RejectedExecutionException portHasClosed) {
      // The caller may be the hub, which nothing must disturb.
    }
  }

  void onAcknowledged() {
    inFlight.updateAndGet(count -> Math.max(0, count - 1));
  }

  /**
   * Tells the page why, and closes a little later: with acknowledgements still unread, closing
   * would reset the connection, and the page could lose the reason.
   */
  void end(RuntimeException why) {
    Refusal refusal;
    if (why instanceof Refusal known) {
      refusal = known;
    } else {
      LoggerFactory.getLogger("console").error("a page failed through a fault in Lonja", why);
      refusal = new Refusal(Refusal.Kind.UNAVAILABLE, "a fault in Lonja: see the server's log");
    }
    send(Map.of("type", "end", "kind", refusal.kind(), "reason", "" + refusal.getMessage()));
    if (channel.attr(ENDED).getAndSet(true) == null) {
      channel.writeAndFlush(new CloseWebSocketFrame());
      channel.eventLoop().schedule(() -> channel.close(), 1, TimeUnit.SECONDS);
    }
  }

  /** Whether the page has been told that it is over, so that nothing more passes either way. */
  static boolean hasEnded(Channel channel) {
    return channel.attr(ENDED).get() != null;
  }
}
