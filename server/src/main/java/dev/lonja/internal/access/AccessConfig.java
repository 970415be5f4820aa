package dev.lonja.internal.access;

import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The {@code access} block.
 *
 * @param tokens rights by the hash of their token; null if callers need none
 * @param allowAnonymous whether a port may be opened beyond loopback to callers who prove nothing
 */
public record AccessConfig(
    @Nullable ServerTls tls, @Nullable Map<String, Rights> tokens, boolean allowAnonymous) {
  public static AccessConfig read(Settings access) {
    return new AccessConfig(
        access.optionalBlock("tls").map(ServerTls::read).orElse(null),
        access.optionalBlock("tokens").map(AccessConfig::tokens).orElse(null),
        access.optional("allow-anonymous").map(Setting::flag).orElse(false));
  }

  /** Whether a port may listen beyond loopback. */
  public boolean allowsRemoteCallers() {
    return checksCallers() || allowAnonymous;
  }

  /** Whether a caller needs a token or a certificate. */
  public boolean checksCallers() {
    return tokens != null || (tls != null && tls.mutual());
  }

  /**
   * The rules that hold on a server that has had tokens. Without its last token that server admits
   * nobody, unless the operator has now set {@code allow-anonymous}.
   *
   * @param allowedAnonymous whether that key was set already, so that it shows no such intention
   */
  public AccessConfig afterTokens(boolean allowedAnonymous) {
    boolean opened = allowAnonymous && !allowedAnonymous;
    return tokens != null || opened ? this : new AccessConfig(tls, Map.of(), allowAnonymous);
  }

  private static Map<String, Rights> tokens(Settings block) {
    Map<String, Rights> tokens = new HashMap<>();
    for (String name : block.keys()) {
      Settings token = block.block(name);
      if (!name.matches(Tokens.NAME_PATTERN)) {
        throw token.invalid("a token's name is " + Tokens.NAME_RULE);
      }
      Setting hash = token.required("hash", "the text that 'lonja token' gives");
      // The value is not quoted back, as it may be the token itself.
      if (!hash.text().matches(Tokens.HASH_PATTERN)) {
        throw hash.invalid("it is not a hash: copy the text from sha256: on, from 'lonja token'");
      }
      List<String> markets =
          token.optional("markets").map(s -> s.list(AccessConfig::market)).orElse(List.of());
      boolean operate = token.optional("operate").map(Setting::flag).orElse(false);
      Rights twin = tokens.put(hash.text(), new Rights(name, Set.copyOf(markets), operate));
      if (twin != null) {
        throw hash.invalid("it is also the hash of " + twin.name() + ": make a token for each");
      }
    }
    return Map.copyOf(tokens);
  }

  private static String market(Setting setting) {
    String mic = setting.text().strip().toUpperCase(Locale.ROOT);
    if (!mic.matches(Tokens.MARKET_PATTERN)) {
      throw setting.invalid("'" + setting.text() + "' is not a MIC: write it as in [XEMD, XMRV]");
    }
    return mic;
  }
}
