package dev.lonja.internal.bench;

import dev.lonja.client.LonjaClient;
import dev.lonja.internal.drill.LocalCluster;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.v1.Event;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The figures of {@code docs/cluster.md}: what a hop between nodes adds, and what a subscriber
 * costs a node that takes its feed from another. Three real nodes read a simulated MEFFGate.
 */
public final class ClusterCosts {
  private static final int RATE = 1_000;
  private static final int INSTRUMENTS = 500;
  private static final int SUBSCRIBERS = 1_000;
  private static final Duration WARM_UP = Duration.ofSeconds(6);
  private static final Duration SPELL = Duration.ofSeconds(6);

  private final Simulation simulation;
  private final List<ManagedChannel> channels = new ArrayList<>();
  private final AtomicReference<@Nullable Throwable> fault = new AtomicReference<>();
  private final AtomicLong responses = new AtomicLong();

  private ClusterCosts(Simulation simulation) {
    this.simulation = simulation;
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("lonja-bench");
    SimulationOptions options =
        new SimulationOptions().venues(Venue.MEFFGATE).instruments(INSTRUMENTS);
    // Longer timers change no cost, and keep a busy machine from looking like a freeze.
    String extra =
        "lonja.limits.subscribers = 5000\nlonja.cluster { silence = 5s, timeout = 10s }\n";
    try (Simulation simulation = Simulation.start(options);
        LocalCluster cluster =
            new LocalCluster(folder, 3, false, 0, node -> simulation.configuration() + extra)) {
      Runtime.getRuntime().addShutdownHook(new Thread(cluster::close));
      cluster.nodes().forEach(node -> cluster.start(node, LocalCluster.SMALL));
      ClusterCosts costs = new ClusterCosts(simulation);
      List<LocalCluster.Node> nodes = holderFirst(cluster);
      costs.measureHop(nodes.get(0), nodes.get(1));
      costs.measureSubscribers(nodes.get(1));
    } finally {
      Lab.delete(folder);
    }
  }

  private static List<LocalCluster.Node> holderFirst(LocalCluster cluster)
      throws InterruptedException {
    ListFeedsResponse status = ListFeedsResponse.getDefaultInstance();
    while (!cluster.isWhole(status)) {
      Thread.sleep(500);
      cluster.nodes().forEach(LocalCluster.Node::requireAlive);
      try (LonjaClient client = LonjaClient.connect(cluster.nodes().get(0).target())) {
        status = client.feeds();
      } catch (StatusRuntimeException starting) {
        status = ListFeedsResponse.getDefaultInstance();
      }
    }
    List<LocalCluster.Node> nodes = new ArrayList<>(cluster.nodes());
    for (int i = 0; i < nodes.size(); i++) {
      if (status.getMembers(i).getFeedsCount() > 0) {
        Collections.swap(nodes, 0, i);
      }
    }
    return nodes;
  }

  /** Each trade is timed as it reaches a client of the holder, and a client of another node. */
  private void measureHop(LocalCluster.Node holder, LocalCluster.Node follower)
      throws InterruptedException {
    Map<String, Long> near = new ConcurrentHashMap<>();
    Map<String, Long> far = new ConcurrentHashMap<>();
    subscribe(
        holder, SubscribeRequest.getDefaultInstance(), response -> noteTrades(response, near));
    subscribe(
        follower, SubscribeRequest.getDefaultInstance(), response -> noteTrades(response, far));
    simulation.rate(RATE);
    pass(WARM_UP.multipliedBy(2));
    near.clear();
    pass(SPELL);
    long[] addedNs =
        near.entrySet().stream()
            .filter(trade -> far.containsKey(trade.getKey()))
            .mapToLong(trade -> far.getOrDefault(trade.getKey(), 0L) - trade.getValue())
            .sorted()
            .toArray();
    print(
        "A hop adds %d µs at p50, %d at p90 and %d at p99 (%d trades among %d market events a second)",
        addedNs[addedNs.length / 2] / 1000,
        addedNs[addedNs.length * 9 / 10] / 1000,
        addedNs[addedNs.length * 99 / 100] / 1000,
        addedNs.length,
        RATE);
    hangUp();
  }

  /** Each subscriber has a connection of its own and one instrument, with the fastest heartbeat. */
  private void measureSubscribers(LocalCluster.Node node) throws InterruptedException {
    double aloneCores = cores(node);
    print("With no subscriber, the node uses %.3f cores", aloneCores);
    List<String> ids = simulation.truth().instruments().stream().toList();
    for (int i = 0; i < SUBSCRIBERS; i++) {
      var request =
          SubscribeRequest.newBuilder()
              .addInstruments(ids.get(i % ids.size()))
              .setHeartbeatIntervalMs(250);
      subscribe(node, request.build(), response -> responses.incrementAndGet());
    }
    pass(WARM_UP);
    responses.set(0);
    double busyCores = cores(node);
    double perSecond = responses.get() / (double) SPELL.toSeconds();
    print(
        "With %d subscribers, %.3f cores for %.0f responses a second: %.1f µs each",
        SUBSCRIBERS, busyCores, perSecond, (busyCores - aloneCores) * 1e6 / perSecond);
    hangUp();
  }

  private void subscribe(
      LocalCluster.Node node, SubscribeRequest request, Consumer<SubscribeResponse> action) {
    ManagedChannel channel =
        Grpc.newChannelBuilder(node.target(), InsecureChannelCredentials.create())
            .directExecutor()
            .build();
    channels.add(channel);
    MarketDataServiceGrpc.newStub(channel)
        .subscribe(
            request,
            new StreamObserver<>() {
              @Override
              public void onNext(SubscribeResponse response) {
                action.accept(response);
              }

              @Override
              public void onError(Throwable failure) {
                if (!channel.isShutdown()) {
                  fault.set(failure);
                }
              }

              @Override
              public void onCompleted() {}
            });
  }

  private void hangUp() throws InterruptedException {
    channels.forEach(ManagedChannel::shutdownNow);
    channels.clear();
    pass(Duration.ofSeconds(2));
  }

  private double cores(LocalCluster.Node node) throws InterruptedException {
    Duration before = node.process().info().totalCpuDuration().orElseThrow();
    pass(SPELL);
    return node.process().info().totalCpuDuration().orElseThrow().minus(before).toNanos()
        / (double) SPELL.toNanos();
  }

  private void pass(Duration time) throws InterruptedException {
    Thread.sleep(time.toMillis());
    Throwable failure = fault.get();
    if (failure != null) {
      throw new IllegalStateException(
          "a stream failed, so the figures would mean nothing", failure);
    }
  }

  private static void noteTrades(SubscribeResponse response, Map<String, Long> arrivals) {
    long nowNs = System.nanoTime();
    response.getEventsList().stream()
        .filter(Event::hasTrade)
        .forEach(event -> arrivals.put(event.getTrade().getId(), nowNs));
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }
}
