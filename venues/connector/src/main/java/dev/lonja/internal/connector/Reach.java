package dev.lonja.internal.connector;

import dev.lonja.internal.settings.Endpoint;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a feed connects and listens, so that each place can be tried by itself. */
public record Reach(List<Peer> peers, List<Line> lines) {
  public static final Reach UNKNOWN = new Reach(List.of(), List.of());

  /**
   * A TCP server of the venue.
   *
   * @param role what it is to the feed, such as {@code gateway}
   * @param login null for one that holds the feed's session, which only its connector may open
   */
  public record Peer(String role, Endpoint endpoint, @Nullable Tls tls, @Nullable Login login) {}

  /**
   * An address on which datagrams come.
   *
   * @param steady whether something comes every few seconds, even in a quiet market
   */
  public record Line(String role, UdpLine udp, boolean steady) {}

  /** A login that leaves nothing behind, as that of a recovery service. */
  public interface Login {
    byte[] request();

    /** Given all that has come so far: null if that is too little, empty if it is a yes. */
    @Nullable String refusalIn(byte[] answer);
  }

  public boolean hasSession() {
    return peers.stream().anyMatch(peer -> peer.login == null);
  }
}
