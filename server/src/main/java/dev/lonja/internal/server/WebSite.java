package dev.lonja.internal.server;

import dev.lonja.internal.access.AccessLog;
import dev.lonja.internal.access.Gate;
import dev.lonja.internal.http.Exchange;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.monitor.Monitor;
import dev.lonja.internal.runtime.Aggregator;
import io.netty.channel.EventLoop;

/** The pages of the {@code http} port. The server finds their factory by {@code ServiceLoader}. */
public interface WebSite extends AutoCloseable {
  /** Makes the site of one server. */
  interface Factory {
    WebSite create(Parts parts);
  }

  /** The parts of a server that a site may use, and the thread on which the site runs. */
  record Parts(
      Aggregator aggregator,
      Monitor monitor,
      Journal journal,
      Gate gate,
      AccessLog log,
      EventLoop thread) {}

  void serve(Exchange exchange);

  @Override
  void close();
}
