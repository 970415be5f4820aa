package dev.lonja.client;

import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.GetSnapshotResponse;
import dev.lonja.v1.Instrument;
import dev.lonja.v1.ListFeedsRequest;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.ListInstrumentsResponse;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * A connection to Lonja: one server, or several that are tried in turn. It is thread-safe, and
 * failures are gRPC's own {@link StatusRuntimeException}.
 *
 * <pre>{@code
 * try (LonjaClient lonja = LonjaClient.connect("127.0.0.1:7700");
 *     Subscription events = lonja.subscribe("XEMD:IPC *")) {
 *   for (Event event : events) { ... }
 * }
 * }</pre>
 */
public final class LonjaClient implements AutoCloseable {
  private final List<Node> nodes;
  private final Duration timeout;
  private volatile int preferred;

  private LonjaClient(Builder builder) {
    this.timeout = builder.timeout;
    this.nodes =
        builder.servers.stream()
            .map(server -> new Node(server, builder.credentials, builder.token))
            .toList();
  }

  /** A client without TLS or a token. Each server is {@code HOST:PORT}. */
  public static LonjaClient connect(String... servers) {
    return builder(List.of(servers)).build();
  }

  /** Begins a client with options. Each server is {@code HOST:PORT}. */
  public static Builder builder(List<String> servers) {
    return new Builder(servers);
  }

  /** Every instrument that the request selects, in order of id, however many pages they fill. */
  public List<Instrument> instruments(ListInstrumentsRequest request) {
    List<Instrument> all = new ArrayList<>();
    ListInstrumentsRequest.Builder next = request.toBuilder();
    do {
      ListInstrumentsResponse page =
          call(c -> MarketDataServiceGrpc.newBlockingStub(c).listInstruments(next.build()));
      all.addAll(page.getInstrumentsList());
      next.setPageToken(page.getNextPageToken());
    } while (!next.getPageToken().isEmpty());
    return all;
  }

  /** The state of instruments as of one sequence number. */
  public GetSnapshotResponse snapshot(GetSnapshotRequest request) {
    return call(c -> MarketDataServiceGrpc.newBlockingStub(c).getSnapshot(request));
  }

  /** The health and the counters of every feed. */
  public ListFeedsResponse feeds() {
    ListFeedsRequest request = ListFeedsRequest.getDefaultInstance();
    return call(c -> MarketDataServiceGrpc.newBlockingStub(c).listFeeds(request));
  }

  /** Subscribes to all that happens to some ids or globs; with none, to everything. */
  public Subscription subscribe(String... instruments) {
    return subscribe(SubscribeRequest.newBuilder().addAllInstruments(List.of(instruments)).build());
  }

  /**
   * Subscribes, and returns once a server has accepted. If none does, it throws at once; from then
   * on the subscription outlives any loss of a server.
   */
  public Subscription subscribe(SubscribeRequest request) {
    return new Subscription(nodes, request, timeout);
  }

  /**
   * Makes any other unary call of the API. The function is given each server's channel in turn,
   * with the token and the timeout set, until one of them answers.
   */
  public <T> T call(Function<Channel, T> rpc) {
    int first = preferred;
    for (int tried = 1; ; tried++) {
      int index = (first + tried - 1) % nodes.size();
      Node node = nodes.get(index);
      try {
        T answer = rpc.apply(node.channel(timeout));
        preferred = index;
        return answer;
      } catch (StatusRuntimeException e) {
        Status.Code code = e.getStatus().getCode();
        if (code != Status.Code.UNAVAILABLE && code != Status.Code.DEADLINE_EXCEEDED) {
          throw e;
        }
        node.dropConnection();
        if (tried == nodes.size()) {
          throw e;
        }
      }
    }
  }

  /** Closes the connections, which ends every subscription. */
  @Override
  public void close() {
    nodes.forEach(Node::close);
  }

  /** The options of a client. */
  public static final class Builder {
    private static final Duration SHORTEST_TIMEOUT = Duration.ofSeconds(2);

    private final List<String> servers;
    private ChannelCredentials credentials = InsecureChannelCredentials.create();
    private String token = "";
    private Duration timeout = Duration.ofSeconds(5);

    private Builder(List<String> servers) {
      if (servers.isEmpty()) {
        throw new IllegalArgumentException("give at least one server, as in 127.0.0.1:7700");
      }
      this.servers = List.copyOf(servers);
    }

    /** Uses TLS or mutual TLS, as made by {@link io.grpc.TlsChannelCredentials}. */
    public Builder tls(ChannelCredentials credentials) {
      this.credentials = credentials;
      return this;
    }

    /** Sends a bearer token with every call. */
    public Builder token(String token) {
      if (!token.matches("[!-~]+")) {
        throw new IllegalArgumentException("a token is one word of printable ASCII");
      }
      this.token = token;
      return this;
    }

    /**
     * How long a server may stay silent, on a stream or in a call, before it counts as lost: 5 s
     * unless set, and at least 2 s, since heartbeats come once a second.
     */
    public Builder timeout(Duration timeout) {
      if (timeout.compareTo(SHORTEST_TIMEOUT) < 0) {
        throw new IllegalArgumentException("the timeout must be at least 2 s");
      }
      this.timeout = timeout;
      return this;
    }

    /** Makes the client. It connects when it is first used. */
    public LonjaClient build() {
      return new LonjaClient(this);
    }
  }
}
