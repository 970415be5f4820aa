package dev.lonja.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;

/**
 * Bearer tokens and their stored form. A token is 256 random bits, which no search can find, so one
 * round of SHA-256 protects it as well as a slow hash would.
 */
public final class Tokens {
  public static final String NAME_PATTERN = "[A-Za-z0-9][A-Za-z0-9_.@-]{0,63}";
  public static final String NAME_RULE = "up to 64 letters, digits and the signs _ . @ -";
  public static final String MARKET_PATTERN = "[A-Z0-9]{1,16}";
  static final String HASH_PATTERN = "sha256:[0-9a-f]{64}";

  private static final int RANDOM_BYTES = 32;

  private Tokens() {}

  public static String create() {
    byte[] random = new byte[RANDOM_BYTES];
    new SecureRandom().nextBytes(random);
    return "lonja_" + Base64.getUrlEncoder().withoutPadding().encodeToString(random);
  }

  /** The form in which a token is stored. Its prefix names the method. */
  public static String hash(String token) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8));
      return "sha256:" + HexFormat.of().formatHex(digest);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }
}
