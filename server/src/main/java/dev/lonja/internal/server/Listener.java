package dev.lonja.internal.server;

import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.io.IOException;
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
