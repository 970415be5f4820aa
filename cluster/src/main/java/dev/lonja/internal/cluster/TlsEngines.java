package dev.lonja.internal.cluster;

import io.netty.buffer.ByteBufAllocator;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSession;
import org.apache.pekko.remote.artery.tcp.SSLEngineProvider;
import scala.Option;

/** Gives Pekko's transport the TLS of the configuration. The engines check the peer themselves. */
record TlsEngines(NodeTls tls) implements SSLEngineProvider {
  @Override
  public SSLEngine createServerSSLEngine(String host, int port) {
    return tls.accepting().newEngine(ByteBufAllocator.DEFAULT);
  }

  @Override
  public SSLEngine createClientSSLEngine(String host, int port) {
    return tls.connecting().newEngine(ByteBufAllocator.DEFAULT, host, port);
  }

  @Override
  public Option<Throwable> verifyClientSession(String host, SSLSession session) {
    return Option.empty();
  }

  @Override
  public Option<Throwable> verifyServerSession(String host, SSLSession session) {
    return Option.empty();
  }
}
