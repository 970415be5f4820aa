package dev.lonja.internal.server;

import dev.lonja.internal.access.AccessConfig;
import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/**
 * Where one of the server's ports listens.
 *
 * @param key the block that sets it, for messages
 * @param port 0 for any free one
 */
public record Listener(String key, String host, int port) {
  static Listener read(Settings lonja, String key, int defaultPort) {
    Settings block = lonja.block(key);
    return new Listener(
        key,
        block.optional("host").map(Setting::text).orElse("127.0.0.1"),
        block.optional("port").map(s -> s.integer(0, 65_535)).orElse(defaultPort));
  }

  /** Judged by its spelling, as checking a configuration looks no name up. */
  public boolean isLoopback() {
    InetAddress address = NetUtil.createInetAddressFromIpAddressString(host);
    return address != null ? address.isLoopbackAddress() : host.equalsIgnoreCase("localhost");
  }

  /** Market data is licensed, so it is never offered to a network by oversight. */
  void requireGuard(Settings lonja, AccessConfig access) {
    if (!isLoopback() && !access.allowsRemoteCallers()) {
      throw lonja
          .block(key)
          .required("host", "\"127.0.0.1\"")
          .invalid(
              host
                  + " is open to other machines, and nothing checks who calls: make a token with"
                  + " 'lonja token', set access.tls.trust, or set access.allow-anonymous = true");
    }
  }

  /** Looks the host up, which may block. */
  InetSocketAddress address() throws IOException {
    InetSocketAddress address = new InetSocketAddress(host, port);
    if (address.isUnresolved()) {
      throw new IOException("the name " + host + " is not known");
    }
    return address;
  }

  IOException cannotListen(Exception failure) {
    Throwable cause = failure.getCause() != null ? failure.getCause() : failure;
    return new IOException(
        "cannot listen on %s (%s): stop what is using it, or change lonja.%s"
            .formatted(new Endpoint(host, port), cause.getMessage(), key));
  }
}
