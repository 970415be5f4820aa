package dev.lonja.internal.grpc;

import static org.awaitility.Awaitility.await;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.testkit.TextVenue;
import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** A real server whose live feeds x and y, of the markets X and Y, publish what a test hands in. */
public final class TextServer implements AutoCloseable {
  public final Server server;
  private final Path folder;
  private final ServerSocket venue = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final List<ManagedChannel> channels = new ArrayList<>();

  /** The settings are further keys of the {@code lonja} block. */
  public TextServer(Path folder, String settings) throws IOException {
    this.folder = folder;
    server = Server.start(config(settings));
    until(() -> feeds().stream().allMatch(feed -> feed.state() == FeedStatus.State.LIVE));
  }

  public static void until(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofMinutes(2)).until(condition);
  }

  public ServerConfig config(String settings) {
    String hocon =
        """
        lonja {
          grpc.port = 0, http.port = 0
          feeds.x { type = text, market = X, endpoint = "127.0.0.1:%1$d" }
          feeds.y { type = text, market = Y, endpoint = "127.0.0.1:%1$d" }
          %2$s
        }
        """
            .formatted(venue.getLocalPort(), settings);
    return ServerConfig.read(
        Settings.of(ConfigFactory.parseString(hocon).root(), folder), List.of(new TextVenue()));
  }

  /** Returns once the events are published. */
  public void send(String feed, Event... events) {
    server
        .aggregator()
        .ask(
            core -> {
              core.engine().accept(new Batch(feed, core.nowNs(), List.of(events)));
              return true;
            })
        .toCompletableFuture()
        .join();
  }

  public int subscribers() {
    return server
        .aggregator()
        .ask(core -> core.hub().subscribers().size())
        .toCompletableFuture()
        .join();
  }

  ManagedChannel connect() {
    return connect(InsecureChannelCredentials.create());
  }

  ManagedChannel connect(ChannelCredentials credentials) {
    ManagedChannel channel =
        Grpc.newChannelBuilder(server.grpcEndpoint().toString(), credentials).build();
    channels.add(channel);
    return channel;
  }

  @Override
  public void close() throws IOException {
    channels.forEach(ManagedChannel::shutdownNow);
    server.close();
    venue.close();
  }

  private List<FeedStatus> feeds() {
    return server.aggregator().ask(core -> core.hub().feeds()).toCompletableFuture().join();
  }
}
