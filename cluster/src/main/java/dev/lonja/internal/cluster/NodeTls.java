package dev.lonja.internal.cluster;

import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.settings.Secret;
import dev.lonja.internal.settings.Settings;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.File;
import javax.net.ssl.SSLException;

/** Mutual TLS between nodes: each shows its certificate, whichever of them connects. */
public record NodeTls(SslContext connecting, SslContext accepting) {
  static NodeTls read(Settings tls) {
    File certificate = tls.required("certificate", "\"node.pem\"").file().toFile();
    File key = tls.required("key", "\"node.key\"").file().toFile();
    File trust = tls.required("trust", "\"cluster-ca.pem\"").file().toFile();
    String password = tls.optionalSecret("key-password").map(Secret::reveal).orElse(null);
    boolean verifyHost = Tls.fromBlock(tls).verifyHost();
    try {
      return new NodeTls(
          SslContextBuilder.forClient()
              .endpointIdentificationAlgorithm(verifyHost ? "HTTPS" : null)
              .keyManager(certificate, key, password)
              .trustManager(trust)
              .build(),
          SslContextBuilder.forServer(certificate, key, password)
              .trustManager(trust)
              .clientAuth(ClientAuth.REQUIRE)
              .build());
    } catch (SSLException e) {
      throw tls.invalid("TLS cannot be set up: " + e.getMessage());
    }
  }
}
