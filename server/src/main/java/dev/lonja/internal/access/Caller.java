package dev.lonja.internal.access;

import dev.lonja.internal.model.Text;
import dev.lonja.internal.settings.Endpoint;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * What a call shows of itself.
 *
 * @param tokenHash null if it bore no token
 * @param subject of its certificate, under mutual TLS
 */
public record Caller(
    @Nullable String tokenHash, @Nullable String subject, String address, boolean local) {
  private static final String SCHEME = "Bearer ";

  /** From the call's {@code authorization} header and its connection. */
  public static Caller of(
      @Nullable String authorization, @Nullable SSLSession tls, @Nullable SocketAddress peer) {
    String hash =
        authorization != null && authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
            ? Tokens.hash(authorization.substring(SCHEME.length()).strip())
            : null;
    if (peer instanceof InetSocketAddress inet) {
      String address = new Endpoint(inet.getHostString(), inet.getPort()).toString();
      return new Caller(hash, subjectOf(tls), address, inet.getAddress().isLoopbackAddress());
    }
    return new Caller(hash, subjectOf(tls), String.valueOf(peer), false);
  }

  String host() {
    return address.substring(0, Math.max(0, address.lastIndexOf(':')));
  }

  /** For logs. */
  @Override
  public String toString() {
    return subject == null ? address : address + " (" + subject + ")";
  }

  private static @Nullable String subjectOf(@Nullable SSLSession tls) {
    try {
      return tls == null ? null : Text.printable(tls.getPeerPrincipal().getName());
    } catch (SSLPeerUnverifiedException e) {
      return null;
    }
  }
}
