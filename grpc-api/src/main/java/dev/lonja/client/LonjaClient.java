package dev.lonja.client;

import static java.util.Objects.requireNonNullElse;

import dev.lonja.v1.GetChainRequest;
import dev.lonja.v1.GetChainResponse;
import dev.lonja.v1.GetCoverageRequest;
import dev.lonja.v1.GetCurveRequest;
import dev.lonja.v1.GetCurveResponse;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.GetSnapshotResponse;
import dev.lonja.v1.HistoryServiceGrpc;
import dev.lonja.v1.Instrument;
import dev.lonja.v1.ListFeedsRequest;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.ListInstrumentsResponse;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.SampleResponse;
import dev.lonja.v1.Span;
import dev.lonja.v1.SubscribeRequest;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.Context;
import io.grpc.InsecureChannelCredentials;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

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
  private final Servers servers;

  private LonjaClient(Builder builder) {
    List<Node> nodes =
        builder.servers.stream()
            .map(server -> new Node(server, builder.credentials, builder.token))
            .toList();
    Duration silence = nodes.size() > 1 ? Builder.SHORTEST_SILENCE : builder.timeout;
    servers = new Servers(nodes, builder.timeout, requireNonNullElse(builder.silence, silence));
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

  /** The futures on an underlying, by expiry. */
  public GetCurveResponse curve(GetCurveRequest request) {
    return call(c -> MarketDataServiceGrpc.newBlockingStub(c).getCurve(request));
  }

  /** The options on an underlying, by expiry and strike. */
  public GetChainResponse chain(GetChainRequest request) {
    return call(c -> MarketDataServiceGrpc.newBlockingStub(c).getChain(request));
  }

  /** The ranges of time that the journal holds, and the holes between them. */
  public List<Span> coverage() {
    GetCoverageRequest request = GetCoverageRequest.getDefaultInstance();
    return call(c -> HistoryServiceGrpc.newBlockingStub(c).getCoverage(request)).getSpansList();
  }

  /** Hands over each point of a time grid. It throws if the server is lost on the way. */
  public void sample(SampleRequest request, Consumer<SampleResponse> action) {
    try (Context.CancellableContext scope = Context.current().withCancellation()) {
      Context outside = scope.attach();
      Iterator<SampleResponse> points;
      try {
        points = servers.onAny(node -> startSampling(node, request));
      } finally {
        scope.detach(outside);
      }
      points.forEachRemaining(action);
    }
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
    return new Subscription(servers, request);
  }

  /**
   * Makes any other unary call of the API. The function is given each server's channel in turn,
   * with the token and the timeout set, until one of them answers.
   */
  public <T> T call(Function<Channel, T> rpc) {
    return servers.onAny(node -> rpc.apply(node.channel(servers.timeout)));
  }

  /** Closes the connections, which ends every subscription. */
  @Override
  public void close() {
    servers.nodes.forEach(Node::close);
  }

  private static Iterator<SampleResponse> startSampling(Node node, SampleRequest request) {
    Iterator<SampleResponse> points =
        HistoryServiceGrpc.newBlockingStub(node.channel()).sample(request);
    return points.hasNext() ? points : Collections.emptyIterator();
  }

  /** The options of a client. */
  public static final class Builder {
    private static final Duration SHORTEST_TIMEOUT = Duration.ofSeconds(2);
    private static final Duration SHORTEST_SILENCE = Duration.ofMillis(750);
    private static final Duration LONGEST = Duration.ofDays(24);

    private final List<String> servers;
    private ChannelCredentials credentials = InsecureChannelCredentials.create();
    private String token = "";
    private Duration timeout = Duration.ofSeconds(5);
    private @Nullable Duration silence;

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

    /** Sends a bearer token with every call, unless it is empty. */
    public Builder token(String token) {
      String word = token.replace("\ufeff", "").strip();
      if (!word.matches("[!-~]*")) {
        throw new IllegalArgumentException("a token is one word of printable ASCII");
      }
      this.token = word;
      return this;
    }

    /** How long a server may take to answer a call: 5 s unless set, and at least 2 s. */
    public Builder timeout(Duration timeout) {
      if (timeout.compareTo(SHORTEST_TIMEOUT) < 0 || timeout.compareTo(LONGEST) > 0) {
        throw new IllegalArgumentException("the timeout must be from 2 s to 24 days");
      }
      this.timeout = timeout;
      return this;
    }

    /**
     * How long an open stream may be silent before its server counts as lost: at least 750 ms.
     * Unless set, it is 750 ms with several servers, and the timeout with one.
     */
    public Builder silence(Duration silence) {
      if (silence.compareTo(SHORTEST_SILENCE) < 0 || silence.compareTo(LONGEST) > 0) {
        throw new IllegalArgumentException("the silence must be from 750 ms to 24 days");
      }
      this.silence = silence;
      return this;
    }

    /** Makes the client. It connects when it is first used. */
    public LonjaClient build() {
      return new LonjaClient(this);
    }
  }
}
