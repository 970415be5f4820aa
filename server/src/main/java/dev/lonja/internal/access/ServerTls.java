package dev.lonja.internal.access;

import dev.lonja.internal.settings.Secret;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import io.grpc.netty.GrpcSslContexts;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The server's certificate, ready for each port.
 *
 * @param mutual whether clients must show a certificate too
 */
public record ServerTls(SslContext grpc, SslContext http, boolean mutual) {
  static ServerTls read(Settings tls) {
    Setting certificate = tls.required("certificate", "\"server.pem\"");
    Setting key = tls.required("key", "\"server.key\"");
    String password = tls.optionalSecret("key-password").map(Secret::reveal).orElse(null);
    Optional<Setting> trust = tls.optional("trust");
    try {
      Certificate own = firstCertificate(certificate);
      trust.ifPresent(ServerTls::firstCertificate);
      SslContextBuilder builder = identity(certificate, key, password);
      if (!Keys.belongTogether(own.getPublicKey(), key.file(), password)) {
        throw key.invalid("it is not the key of the certificate in " + certificate.file());
      }
      trust.ifPresent(t -> builder.trustManager(t.file().toFile()).clientAuth(ClientAuth.REQUIRE));
      SslContext http = builder.build();
      return new ServerTls(GrpcSslContexts.configure(builder).build(), http, trust.isPresent());
    } catch (IOException | GeneralSecurityException e) {
      throw tls.invalid("TLS cannot be set up: " + e.getMessage());
    }
  }

  private static SslContextBuilder identity(
      Setting certificate, Setting key, @Nullable String password) {
    try {
      return SslContextBuilder.forServer(
          certificate.file().toFile(), key.file().toFile(), password);
    } catch (IllegalArgumentException e) {
      throw key.invalid(
          "it holds no PKCS #8 key in PEM that can be opened: check key-password, or convert it"
              + " with 'openssl pkcs8 -topk8 -nocrypt'");
    }
  }

  private static Certificate firstCertificate(Setting setting) {
    try (InputStream in = Files.newInputStream(setting.file())) {
      return CertificateFactory.getInstance("X.509").generateCertificate(in);
    } catch (IOException | GeneralSecurityException e) {
      throw setting.invalid("it holds no certificate: give a file in PEM");
    }
  }
}
