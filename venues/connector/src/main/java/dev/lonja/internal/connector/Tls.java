package dev.lonja.internal.connector;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.settings.Secret;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** How a TCP link to a venue is encrypted, and whom it trusts. */
public record Tls(SSLContext context, boolean verifyHost) {
  private static final Pattern PEM_BLOCK =
      Pattern.compile("-+BEGIN ([A-Z0-9 ]+)-+([A-Za-z0-9+/=\\s]+)-+END");

  /** Reads a feed's {@code tls} block, if it has one, and the PEM files that the block names. */
  public static Optional<Tls> read(Settings feed) {
    return feed.optionalBlock("tls").map(Tls::fromBlock);
  }

  /** Reads a {@code tls} block. */
  public static Tls fromBlock(Settings tls) {
    boolean verifyHost = tls.optional("verify-host").map(Setting::flag).orElse(true);
    try {
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(authorities(tls));
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(identity(tls), trust.getTrustManagers(), null);
      return new Tls(context, verifyHost);
    } catch (GeneralSecurityException | IOException e) {
      throw tls.invalid("TLS cannot be set up: " + e.getMessage());
    }
  }

  /** The client's end of one connection. */
  public SSLEngine newEngine(String host, int port) {
    SSLEngine engine = context.createSSLEngine(host, port);
    engine.setUseClientMode(true);
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm(verifyHost ? "HTTPS" : null);
    engine.setSSLParameters(parameters);
    return engine;
  }

  /** Null stands for the authorities that the JDK trusts. */
  private static @Nullable KeyStore authorities(Settings tls)
      throws GeneralSecurityException, IOException {
    Optional<Setting> file = tls.optional("trust");
    if (file.isEmpty()) {
      return null;
    }
    KeyStore store = emptyStore();
    for (Certificate authority : certificates(file.get())) {
      store.setCertificateEntry("authority-" + store.size(), authority);
    }
    return store;
  }

  private static KeyManager[] identity(Settings tls) throws GeneralSecurityException, IOException {
    String password = tls.optionalSecret("key-password").map(Secret::reveal).orElse(null);
    if (tls.optional("key").isEmpty() && tls.optional("certificate").isEmpty()) {
      return new KeyManager[0];
    }
    Certificate[] chain = certificates(tls.required("certificate", "\"client.pem\""));
    String algorithm = chain[0].getPublicKey().getAlgorithm();
    PrivateKey key = privateKey(tls.required("key", "\"client.key\""), algorithm, password);
    KeyStore store = emptyStore();
    store.setKeyEntry("key", key, new char[0], chain);
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, new char[0]);
    return keys.getKeyManagers();
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    return store;
  }

  private static Certificate[] certificates(Setting file) throws IOException {
    List<Certificate> found = new ArrayList<>();
    try {
      for (byte[] block : blocks(file, "CERTIFICATE")) {
        found.add(
            CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(block)));
      }
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      found.clear();
    }
    if (found.isEmpty()) {
      throw file.invalid("the file does not contain valid certificates in PEM");
    }
    return found.toArray(Certificate[]::new);
  }

  private static PrivateKey privateKey(Setting file, String algorithm, @Nullable String password)
      throws IOException {
    try {
      byte[] block = blocks(file, "PRIVATE KEY").stream().findFirst().orElse(new byte[0]);
      PKCS8EncodedKeySpec key =
          password == null ? new PKCS8EncodedKeySpec(block) : decrypt(block, password);
      return KeyFactory.getInstance(algorithm).generatePrivate(key);
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      throw file.invalid(
          "the file holds no PKCS #8 key in PEM that can be opened: check key-password");
    }
  }

  private static PKCS8EncodedKeySpec decrypt(byte[] block, String password)
      throws GeneralSecurityException, IOException {
    EncryptedPrivateKeyInfo info = new EncryptedPrivateKeyInfo(block);
    // PBES2 is a family of schemes, and only its parameters name the one that was used.
    boolean isFamily = Set.of("PBES2", "1.2.840.113549.1.5.13").contains(info.getAlgName());
    String scheme = isFamily ? info.getAlgParameters().toString() : info.getAlgName();
    Cipher cipher = Cipher.getInstance(scheme);
    cipher.init(
        Cipher.DECRYPT_MODE,
        SecretKeyFactory.getInstance(scheme).generateSecret(new PBEKeySpec(password.toCharArray())),
        info.getAlgParameters());
    return info.getKeySpec(cipher);
  }

  /** The contents of a PEM file's blocks of one kind. */
  private static List<byte[]> blocks(Setting file, String kind) throws IOException {
    return PEM_BLOCK
        .matcher(Files.readString(file.file(), ISO_8859_1))
        .results()
        .filter(block -> block.group(1).endsWith(kind))
        .map(block -> Base64.getMimeDecoder().decode(block.group(2)))
        .toList();
  }
}
