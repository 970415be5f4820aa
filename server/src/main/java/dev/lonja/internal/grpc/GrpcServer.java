package dev.lonja.internal.grpc;

import dev.lonja.internal.access.Gate;
import dev.lonja.internal.access.ServerTls;
import dev.lonja.internal.history.History;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Threads;
import dev.lonja.v1.MarketDataServiceGrpc;
import io.grpc.BindableService;
import io.grpc.Server;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;

/** The gRPC port. Its connections and calls run on the core thread, or on subscriber loops. */
public final class GrpcServer implements AutoCloseable {
  private static final int MAX_REQUEST_BYTES = 1 << 20;
  private static final int MAX_CALLS_PER_CONNECTION = 4096;
  private static final int KEEPALIVE_SECONDS = 20;

  /** Half of the 10 s that clients are told, so that a ping a little early is not punished. */
  private static final int PERMITTED_KEEPALIVE_SECONDS = 5;

  private final HealthStatusManager health = new HealthStatusManager();
  private final ConnectionLoops loops;
  private final QueryWorkers workers;
  private final Server server;

  /** Binds the address and begins to serve. */
  public GrpcServer(
      InetSocketAddress address,
      Loop loop,
      Threads threads,
      Aggregator aggregator,
      History history,
      Gate gate)
      throws IOException {
    loops = new ConnectionLoops(threads, loop, aggregator);
    aggregator.placement().watchServing(this::advertise);
    workers = new QueryWorkers(aggregator);
    CallBudget budget = new CallBudget();
    NettyServerBuilder builder = NettyServerBuilder.forAddress(address);
    gate.tls(ServerTls::grpc).ifPresent(builder::sslContext);
    server =
        builder
            .channelType(NioServerSocketChannel.class)
            .bossEventLoopGroup(loops.group)
            .workerEventLoopGroup(loops.group)
            .directExecutor()
            .addStreamTracerFactory(budget)
            .intercept(budget)
            .intercept(new Availability(aggregator.placement()))
            .intercept(new Admission(gate))
            .maxInboundMessageSize(MAX_REQUEST_BYTES)
            .maxConcurrentCallsPerConnection(MAX_CALLS_PER_CONNECTION)
            .keepAliveTime(KEEPALIVE_SECONDS, TimeUnit.SECONDS)
            .keepAliveTimeout(KEEPALIVE_SECONDS, TimeUnit.SECONDS)
            .permitKeepAliveTime(PERMITTED_KEEPALIVE_SECONDS, TimeUnit.SECONDS)
            .permitKeepAliveWithoutCalls(true)
            .addService(new MarketDataService(aggregator, history, loops, workers).definition())
            .addService(new HistoryService(history))
            .addService(new OperationsService(aggregator))
            .addService(health.getHealthService())
            .addService(ProtoReflectionServiceV1.newInstance())
            .addService(olderReflection())
            .build();
    try {
      server.start();
    } catch (IOException e) {
      workers.close();
      loops.close();
      throw e;
    }
  }

  public int port() {
    return server.getPort();
  }

  /** Tells load balancers to look elsewhere. Open streams go on. */
  public void stopAdvertising() {
    health.enterTerminalState();
  }

  /** Gives what has been sent a second to get out, then closes every connection. */
  @Override
  public void close() {
    try {
      server.shutdown().awaitTermination(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      server.shutdownNow();
      workers.close();
      loops.close();
    }
  }

  private void advertise(boolean serving) {
    HealthCheckResponse.ServingStatus status =
        serving
            ? HealthCheckResponse.ServingStatus.SERVING
            : HealthCheckResponse.ServingStatus.NOT_SERVING;
    health.setStatus(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, status);
    health.setStatus(MarketDataServiceGrpc.SERVICE_NAME, status);
  }

  @SuppressWarnings("deprecation") // Many tools still speak only v1alpha.
  private static BindableService olderReflection() {
    return io.grpc.protobuf.services.ProtoReflectionService.newInstance();
  }
}
