package dev.lonja.internal.feed;

import dev.lonja.internal.connector.LogonSpacing;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.settings.Endpoint;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The world around a {@link Feed}: real sockets and files, or a test's or a replay's. Each outcome
 * comes back later as a {@link FeedInput}, never from within the call.
 */
public interface FeedHost {
  void connect(int link, Endpoint endpoint, @Nullable Tls tls);

  /** Connects once no other feed has a link of this user. A host of one feed need not wait. */
  default void connectInTurn(int link, Endpoint endpoint, String user) {
    connect(link, endpoint, null);
  }

  /** Connects unless another feed of the member has just logged on: see {@link LogonSpacing}. */
  default void connectSpaced(int link, Endpoint endpoint, @Nullable Tls tls, LogonSpacing spacing) {
    connect(link, endpoint, tls);
  }

  void listen(int link, UdpLine line);

  void send(int link, byte[] bytes);

  void close(int link);

  /** Asks for a {@code Timer} input at this time, in place of any asked for before. */
  void wakeAt(long timeNs);

  /** Replaces the feed's stored state. No other save comes before this one's {@code Saved}. */
  void save(Map<String, String> state);

  /** Takes a batch, which is valid only during the call. */
  void deliver(Batch batch);
}
