package dev.lonja.internal.server;

import dev.lonja.internal.access.AccessConfig;
import dev.lonja.internal.access.Gate;
import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.engine.EngineConfig;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.grpc.GrpcServer;
import dev.lonja.internal.history.History;
import dev.lonja.internal.history.ReplayClock;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Threads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A recording behind the gRPC API, on loopback: what {@code lonja replay} starts. */
public final class ReplayServer implements AutoCloseable {
  private final Loop loop = new Loop();
  private final Aggregator idle;
  private final History history;
  private final GrpcServer grpc;

  /**
   * Starts serving.
   *
   * @param port 0 for any free one
   * @param token null to let in anyone on this machine
   */
  public ReplayServer(Journal journal, ReplayClock clock, int port, @Nullable String token)
      throws IOException {
    idle = new Aggregator(loop, EngineConfig.of(List.of()), new Hub(0, HubLimits.DEFAULT));
    history = History.replayed(loop, idle, journal, clock);
    history.warmUp();
    Map<String, Rights> tokens = token == null ? null : Map.of(Tokens.hash(token), Rights.ALL);
    // A replay holds no live market, so its requests may have most of the heap.
    MemoryBudget memory = new MemoryBudget(Runtime.getRuntime().maxMemory() / 3 * 2);
    Gate gate = new Gate(new AccessConfig(null, tokens, false), Map.of(), memory);
    try {
      grpc =
          new GrpcServer(
              new InetSocketAddress(InetAddress.getLoopbackAddress(), port),
              loop,
              Threads.SHARED,
              idle,
              history,
              gate);
    } catch (IOException e) {
      history.close();
      idle.close();
      loop.close();
      throw new IOException(
          "cannot listen on 127.0.0.1:" + port + ": stop what is using it, or set --port", e);
    }
  }

  /** Its address, as {@code --target} takes it. */
  public String target() {
    return "127.0.0.1:" + grpc.port();
  }

  @Override
  public void close() {
    history.close();
    idle.close();
    grpc.close();
    loop.close();
  }
}
