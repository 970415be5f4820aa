package dev.lonja.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.http.Exchange;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The page's files, from the class path. They hold no data, so they need no token. */
final class Assets {
  private static final Pattern PATH = Pattern.compile("/console/([a-z-]+\\.(js|css|svg))");
  private static final Map<String, String> TYPES =
      Map.of("js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");
  private static final Map<String, String> CHART_LIBRARY =
      Map.of("uplot.js", "uPlot.esm.js", "uplot.css", "uPlot.min.css");

  private final Map<String, byte[]> loaded = new HashMap<>();

  void serve(Exchange exchange) {
    Matcher file = PATH.matcher(exchange.path());
    if (exchange.path().equals("/")) {
      send(exchange, "index.html", "text/html");
    } else if (file.matches()) {
      send(exchange, file.group(1), Objects.requireNonNull(TYPES.get(file.group(2))));
    } else {
      throw notFound();
    }
  }

  private void send(Exchange exchange, String name, String type) {
    byte[] body = loaded.computeIfAbsent(name, unused -> read(resourceOf(name)));
    exchange.reply(HttpResponseStatus.OK, type + "; charset=utf-8", body);
  }

  private static String resourceOf(String name) {
    String inLibrary = CHART_LIBRARY.get(name);
    if (inLibrary == null) {
      return "web/" + name;
    }
    String version =
        new String(read("/META-INF/maven/org.webjars.npm/uplot/pom.properties"), UTF_8)
            .replaceFirst("(?s).*version=(\\S+).*", "$1");
    return "/META-INF/resources/webjars/uplot/" + version + "/dist/" + inLibrary;
  }

  private static byte[] read(String resource) {
    try (InputStream in = Assets.class.getResourceAsStream(resource)) {
      if (in == null) {
        throw notFound();
      }
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Refusal notFound() {
    return new Refusal(
        Refusal.Kind.NOT_FOUND, "there is nothing here: try /, /metrics, /healthz or /readyz");
  }
}
