package dev.lonja.internal.settings;

/** A host and a port. The name is looked up each time that it is used. */
public record Endpoint(String host, int port) {
  /** Reads {@code HOST:PORT} or {@code [IPV6]:PORT}, or throws IllegalArgumentException. */
  public static Endpoint parse(String text) {
    String trimmed = text.strip();
    int colon = trimmed.lastIndexOf(':');
    String host = trimmed.substring(0, Math.max(0, colon));
    String digits = trimmed.substring(colon + 1);
    int port = digits.matches("\\d{1,5}") ? Integer.parseInt(digits) : 0;
    if (!host.matches("[\\w.-]+|\\[[\\w:.%]+]") || port < 1 || port > 65_535) {
      throw new IllegalArgumentException(
          "'" + text + "' is not HOST:PORT with a port from 1 to 65535, as in \"127.0.0.1:9801\"");
    }
    return new Endpoint(host.startsWith("[") ? host.substring(1, host.length() - 1) : host, port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
