package dev.lonja.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.access.AccessLog;
import dev.lonja.internal.access.Gate;
import dev.lonja.internal.access.ServerTls;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.http.Exchange;
import dev.lonja.internal.http.HttpPort;
import dev.lonja.internal.http.SiteGuard;
import dev.lonja.internal.journal.JournalHealth;
import dev.lonja.internal.monitor.Metrics;
import dev.lonja.internal.monitor.Monitor;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.settings.Endpoint;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.util.Optional;
import java.util.ServiceLoader;

/** What the {@code http} port serves: the probes, the metrics and the console. */
public final class WebPort implements AutoCloseable {
  private final HttpPort port = new HttpPort();
  private final AccessLog log = new AccessLog();
  private final SiteGuard guard;
  private final Gate gate;
  private final Monitor monitor;
  private final Metrics metrics;
  private final WebSite site;
  private String url = "";
  private boolean encrypted;

  WebPort(SiteGuard guard, Gate gate, Monitor monitor, Aggregator aggregator, Recording recording) {
    this.guard = guard;
    this.gate = gate;
    this.monitor = monitor;
    metrics = new Metrics(monitor);
    metrics.gauge(
        "lonja.journal.size.bytes",
        "The journal on disk",
        () -> recording.health().map(JournalHealth::bytesOnDisk).orElse(0L));
    metrics.gauge(
        "lonja.journal.failing",
        "1 while the journal should be written and cannot be",
        () -> recording.health().map(JournalHealth::fault).isPresent() ? 1 : 0);
    metrics.gauge(
        "lonja.journal.disk.filling",
        "1 while the disk will soon have no room for the journal",
        () -> recording.health().filter(JournalHealth::diskFilling).isPresent() ? 1 : 0);
    metrics.gauge(
        "lonja.requests.memory.bytes",
        "The memory that all calls are charged with",
        gate.memory()::usedBytes);
    metrics.gauge(
        "lonja.requests.memory.limit.bytes",
        "The memory that all calls may hold",
        gate.memory()::limitBytes);
    monitor.addListener(metrics);
    site =
        ServiceLoader.load(WebSite.Factory.class)
            .findFirst()
            .orElseThrow()
            .create(
                new WebSite.Parts(
                    aggregator, monitor, recording.journal(), gate, log, port.thread()));
    monitor.start(aggregator, port.thread());
  }

  void listen(Listener listener) throws IOException {
    Optional<SslContext> tls = gate.tls(ServerTls::http);
    encrypted = tls.isPresent();
    try {
      int number = port.listen(listener.address(), tls, this::route);
      url = (encrypted ? "https://" : "http://") + new Endpoint(listener.host(), number);
    } catch (IOException e) {
      throw listener.cannotListen(e);
    }
  }

  /** Such as {@code http://127.0.0.1:7780}. */
  public String url() {
    return url;
  }

  public WebSite site() {
    return site;
  }

  @Override
  public void close() {
    port.close();
    site.close();
    metrics.close();
  }

  private void route(Exchange exchange) {
    switch (exchange.path()) {
      case "/healthz" -> probe(exchange, monitor.whyUnhealthy());
      case "/readyz" -> probe(exchange, monitor.whyUnready());
      case "/metrics" -> scrape(guarded(exchange));
      default -> site.serve(guarded(exchange));
    }
  }

  /** A borrowed name gains another site nothing if it lacks the token, or fails the handshake. */
  private Exchange guarded(Exchange exchange) {
    if (!gate.needsToken() && !encrypted) {
      guard.requireOwnHost(exchange);
    }
    SiteGuard.requireOwnOrigin(exchange);
    return exchange;
  }

  private void scrape(Exchange exchange) {
    Rights rights;
    try {
      rights = gate.admit(exchange.caller());
    } catch (Refusal refusal) {
      log.refused(exchange.caller(), refusal);
      throw refusal;
    }
    if (!rights.markets().isEmpty()) {
      throw new Refusal(
          Refusal.Kind.DENIED, "the metrics cover every market: use a token made without --market");
    }
    exchange.reply(HttpResponseStatus.OK, Metrics.CONTENT_TYPE, metrics.scrape().getBytes(UTF_8));
  }

  private static void probe(Exchange exchange, Optional<String> problem) {
    exchange.reply(
        problem.isEmpty() ? HttpResponseStatus.OK : HttpResponseStatus.SERVICE_UNAVAILABLE,
        problem.orElse("ok"));
  }
}
