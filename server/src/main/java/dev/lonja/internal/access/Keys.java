package dev.lonja.internal.access;

import io.netty.handler.ssl.SslContext;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a key is its certificate's. TLS itself finds a mismatch only at each handshake, so
 * a half-renewed pair would pass a check and then lock everyone out.
 */
final class Keys {
  private Keys() {}

  /** True too for a kind of key that cannot be tried here. */
  static boolean belongTogether(PublicKey shown, Path keyFile, @Nullable String password)
      throws IOException, GeneralSecurityException {
    PrivateKey key = Pem.read(keyFile.toFile(), password);
    if (!key.getAlgorithm().equals(shown.getAlgorithm())) {
      return false;
    }
    return switch (key.getAlgorithm()) {
      case "RSA" -> verifies(Signature.getInstance("SHA256withRSA"), key, shown);
      case "EC" -> verifies(Signature.getInstance("SHA256withECDSA"), key, shown);
      default -> true;
    };
  }

  private static boolean verifies(Signature signature, PrivateKey key, PublicKey shown)
      throws GeneralSecurityException {
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(shown);
    try {
      return signature.verify(signed);
    } catch (SignatureException e) {
      return false;
    }
  }

  /** Netty offers its reader of PEM keys only to subclasses. */
  private abstract static class Pem extends SslContext {
    static PrivateKey read(File file, @Nullable String password)
        throws IOException, GeneralSecurityException {
      return toPrivateKey(file, password);
    }
  }
}
