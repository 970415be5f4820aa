package dev.lonja.internal.connector;

import dev.lonja.internal.settings.Secret;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.util.Optional;
import javax.net.ssl.SSLException;

/** How a TCP link to a venue is encrypted, and whom it trusts. */
public record Tls(SslContext context) {
  /** Reads a feed's {@code tls} block, if it has one, and the PEM files that the block names. */
  public static Optional<Tls> read(Settings feed) {
    return feed.optionalBlock("tls").map(Tls::fromBlock);
  }

  /** Reads a {@code tls} block. */
  public static Tls fromBlock(Settings tls) {
    SslContextBuilder builder = SslContextBuilder.forClient();
    boolean verifyHost = tls.optional("verify-host").map(Setting::flag).orElse(true);
    builder.endpointIdentificationAlgorithm(verifyHost ? "HTTPS" : null);
    tls.optional("trust")
        .ifPresent(trust -> trust.as(t -> builder.trustManager(trust.file().toFile())));
    Optional<Setting> certificate = tls.optional("certificate");
    String password = tls.optionalSecret("key-password").map(Secret::reveal).orElse(null);
    if (tls.optional("key").isPresent() || certificate.isPresent()) {
      Setting chain = tls.required("certificate", "\"client.pem\"");
      Setting key = tls.required("key", "\"client.key\"");
      key.as(k -> builder.keyManager(chain.file().toFile(), key.file().toFile(), password));
    }
    try {
      return new Tls(builder.build());
    } catch (SSLException e) {
      throw tls.invalid("TLS cannot be set up: " + e.getMessage());
    }
  }
}
