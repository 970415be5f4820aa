package dev.lonja.internal.http;

import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import io.netty.util.NetUtil;
import java.util.HashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;

/**
 * Keeps the pages of other sites from using a server that their visitor's browser can reach.
 *
 * @param names the host names, in lower case, under which this server is known
 */
public record SiteGuard(Set<String> names) {
  /** Reads the {@code http} block. */
  public static SiteGuard read(Settings http) {
    Set<String> names = new HashSet<>();
    http.optional("host").ifPresent(host -> names.add(host.text().toLowerCase(Locale.ROOT)));
    http.optional("names").ifPresent(list -> names.addAll(list.list(SiteGuard::name)));
    return new SiteGuard(Set.copyOf(names));
  }

  /** Refuses a name that is not ours: another site can point its own at this machine. */
  public void requireOwnHost(Exchange exchange) {
    String host = hostOf(Objects.requireNonNullElse(exchange.header("host"), "localhost"));
    if (!host.equals("localhost")
        && !names.contains(host)
        && !NetUtil.isValidIpV4Address(host)
        && !NetUtil.isValidIpV6Address(host)) {
      throw new Refusal(
          Refusal.Kind.DENIED,
          "this server does not answer to that name: use its address, or add the name to"
              + " http.names");
    }
  }

  /** Refuses a request that a page of another origin has made. */
  public static void requireOwnOrigin(Exchange exchange) {
    String origin = exchange.header("origin");
    if (origin != null
        && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(exchange.header("host"))) {
      throw new Refusal(
          Refusal.Kind.DENIED,
          "pages of other sites may not use this server; a proxy must pass the Host header on");
    }
  }

  private static String hostOf(String authority) {
    return authority.replaceFirst(":\\d+$", "").toLowerCase(Locale.ROOT);
  }

  private static String name(Setting setting) {
    String name = setting.text().strip().toLowerCase(Locale.ROOT);
    if (!name.matches("[\\w.-]+")) {
      throw setting.invalid(
          "'" + setting.text() + "' is not a host name: write it without a scheme or a port");
    }
    return name;
  }
}
