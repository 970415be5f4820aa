package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.settings.Endpoint;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One socket, opened as a feed opens it, for a caller who is not on the loop and waits. */
public final class Probe implements AutoCloseable {
  private static final int KEPT_INPUTS = 64;

  private final BlockingQueue<FeedInput> inputs = new ArrayBlockingQueue<>(KEPT_INPUTS);
  private final Loop loop;
  private final Link link;

  private Probe(Loop loop, Function<Link.Listener, Link> maker) {
    this.loop = loop;
    link = maker.apply(new Keeper());
  }

  public static Probe connect(Loop loop, NameLookup names, Endpoint to, @Nullable Tls tls) {
    return new Probe(
        loop,
        listener -> {
          TcpLink tcp = new TcpLink(loop, to, tls, listener);
          tcp.open(names);
          return tcp;
        });
  }

  public static Probe listen(Loop loop, NameLookup names, UdpLine line) {
    return new Probe(
        loop,
        listener -> {
          UdpLink udp = new UdpLink(loop, line, listener);
          udp.open(names);
          return udp;
        });
  }

  /** What happened next, or a {@code Timer} if nothing did in that time. */
  public FeedInput next(Duration patience) throws InterruptedException {
    FeedInput input = inputs.poll(patience.toNanos(), TimeUnit.NANOSECONDS);
    return input != null ? input : new FeedInput.Timer();
  }

  public void send(byte[] bytes) {
    loop.thread().execute(() -> link.send(bytes));
  }

  @Override
  public void close() {
    loop.thread().execute(link::close);
  }

  /** Only the first inputs matter, so what finds no room is dropped. */
  private final class Keeper implements Link.Listener {
    @Override
    public void onConnected() {
      inputs.offer(new FeedInput.Connected(0));
    }

    @Override
    public void onReceived(byte[] bytes, int length) {
      inputs.offer(new FeedInput.Received(0, Arrays.copyOf(bytes, length)));
    }

    @Override
    public void onClosed(String cause) {
      inputs.offer(new FeedInput.Closed(0, cause));
    }

    @Override
    public void onWarning(String topic, String text) {
      inputs.offer(new FeedInput.Warning(topic, text));
    }
  }
}
