package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.history.History;
import dev.lonja.internal.history.Needs;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import dev.lonja.internal.streams.StreamChange;
import dev.lonja.internal.streams.StreamTerms;
import dev.lonja.v1.Feed;
import dev.lonja.v1.GetChainRequest;
import dev.lonja.v1.GetChainResponse;
import dev.lonja.v1.GetCurveRequest;
import dev.lonja.v1.GetCurveResponse;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.GetSnapshotResponse;
import dev.lonja.v1.ListFeedsRequest;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.ListInstrumentsResponse;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.RuleCount;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.UpdateSubscriptionRequest;
import dev.lonja.v1.UpdateSubscriptionResponse;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.stub.StreamObserver;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** {@code lonja.v1.MarketDataService}. */
final class MarketDataService implements MarketDataServiceGrpc.AsyncService {
  private final Aggregator aggregator;
  private final History history;
  private final ConnectionLoops loops;
  private final QueryWorkers workers;

  MarketDataService(
      Aggregator aggregator, History history, ConnectionLoops loops, QueryWorkers workers) {
    this.workers = workers;
    this.loops = loops;
    this.history = history;
    this.aggregator = aggregator;
  }

  /** The generated service, with {@code Subscribe} swapped for one that sends ready-made bytes. */
  ServerServiceDefinition definition() {
    var generated = MarketDataServiceGrpc.getSubscribeMethod();
    MethodDescriptor<SubscribeRequest, InputStream> subscribe =
        generated.toBuilder(generated.getRequestMarshaller(), FrameMarshaller.READY_MADE).build();
    List<ServerMethodDefinition<?, ?>> methods =
        new ArrayList<>(MarketDataServiceGrpc.bindService(this).getMethods());
    methods.removeIf(method -> method.getMethodDescriptor().equals(generated));
    methods.add(
        ServerMethodDefinition.create(
            subscribe,
            (call, headers) ->
                new SubscribeCall(call, loops.current(), aggregator, history, workers)));

    ServiceDescriptor.Builder descriptor =
        ServiceDescriptor.newBuilder(MarketDataServiceGrpc.SERVICE_NAME)
            .setSchemaDescriptor(
                MarketDataServiceGrpc.getServiceDescriptor().getSchemaDescriptor());
    methods.forEach(method -> descriptor.addMethod(method.getMethodDescriptor()));
    ServerServiceDefinition.Builder definition =
        ServerServiceDefinition.builder(descriptor.build());
    methods.forEach(definition::addMethod);
    return definition.build();
  }

  @Override
  public void listInstruments(
      ListInstrumentsRequest request, StreamObserver<ListInstrumentsResponse> observer) {
    Rights rights = Admission.rights();
    Replies.send(
        ask(
            request.getAtNs(),
            () -> Queries.needsOf(request, rights),
            query -> Queries.listInstruments(query, request, rights)),
        observer);
  }

  @Override
  public void getSnapshot(
      GetSnapshotRequest request, StreamObserver<GetSnapshotResponse> observer) {
    Rights rights = Admission.rights();
    Replies.send(
        ask(
            request.getAtNs(),
            () -> Queries.needsOf(request, rights),
            query -> Queries.snapshot(query, request, rights)),
        observer);
  }

  @Override
  public void getCurve(GetCurveRequest request, StreamObserver<GetCurveResponse> observer) {
    Rights rights = Admission.rights();
    Replies.send(
        ask(
            request.getAtNs(),
            () ->
                Curves.needsOf(
                    Instrument.Kind.FUTURE,
                    request.getUnderlying(),
                    request.getMarketsList(),
                    rights),
            query -> Curves.curve(query, request, rights)),
        observer);
  }

  @Override
  public void getChain(GetChainRequest request, StreamObserver<GetChainResponse> observer) {
    Rights rights = Admission.rights();
    Replies.send(
        ask(
            request.getAtNs(),
            () ->
                Curves.needsOf(
                    Instrument.Kind.OPTION,
                    request.getUnderlying(),
                    request.getMarketsList(),
                    rights),
            query -> Curves.chain(query, request, rights)),
        observer);
  }

  @Override
  public void updateSubscription(
      UpdateSubscriptionRequest request, StreamObserver<UpdateSubscriptionResponse> observer) {
    Rights rights = Admission.rights();
    MemoryBudget.Account account = Admission.account();
    CompletionStage<StreamTerms> changed =
        Replies.attempt(
            () -> change(request.getSubscriptionId(), Requests.change(request), rights, account));
    Replies.send(
        changed.thenApply(
            terms ->
                UpdateSubscriptionResponse.newBuilder()
                    .addAllInstruments(terms.instruments())
                    .build()),
        observer);
  }

  @Override
  public void listFeeds(ListFeedsRequest request, StreamObserver<ListFeedsResponse> observer) {
    Rights rights = Admission.rights();
    Replies.send(
        !history.isPast(0)
            ? aggregator.ask(
                core -> feeds(core.hub(), core.engine().pins(), feed -> rules(feed, core), rights))
            : ask(
                0,
                Needs::noInstruments,
                query ->
                    query.onHub(
                        (hub, nowNs) -> feeds(hub, new HashMap<>(), feed -> List.of(), rights))),
        observer);
  }

  /** Has a query worker answer for the present, or history for the past. */
  private <T> CompletionStage<T> ask(
      long atNs, Supplier<Needs> needs, Function<Query, T> question) {
    MemoryBudget.Account account = Admission.account();
    return history.isPast(atNs)
        ? Replies.attempt(
            () ->
                history.ask(
                    atNs,
                    account,
                    needs.get(),
                    (hub, nowNs) -> question.apply(new Query.OfOwnHub(hub, nowNs, account))))
        : workers.ask(account, question);
  }

  /** Changes a stream in the past, or else on the live hub. */
  private CompletionStage<StreamTerms> change(
      String id, StreamChange change, Rights rights, MemoryBudget.Account account) {
    return history
        .change(id, change, rights, account)
        .thenCompose(
            past ->
                past.isPresent()
                    ? CompletableFuture.completedFuture(past.get())
                    : workers.askForStream(account, core -> change(core, id, change, rights)));
  }

  private List<RuleCount> rules(String feed, Core core) {
    return Stream.concat(
            aggregator.rules(feed, core).stream(),
            aggregator.placement().rulesElsewhere(feed).stream())
        .filter(rule -> rule.count() > 0)
        .map(ApiStates::rule)
        .toList();
  }

  private ListFeedsResponse feeds(
      Hub hub, Map<String, String> pins, Function<String, List<RuleCount>> rules, Rights rights) {
    pins.keySet().removeIf(market -> !rights.maySee(market));
    ListFeedsResponse.Builder response =
        ListFeedsResponse.newBuilder().putAllPinned(pins).setSubscribers(hub.subscribers().size());
    for (FeedStatus feed : hub.feeds()) {
      if (rights.maySee(feed.market())) {
        response.addFeeds(
            ApiStates.feed(feed)
                .putAllCounters(aggregator.counters(feed.feed()).values())
                .addAllRules(rules.apply(feed.feed())));
      }
    }
    List<String> visible = response.getFeedsList().stream().map(Feed::getName).toList();
    aggregator
        .placement()
        .members()
        .forEach(member -> response.addMembers(ApiMembers.member(member, visible, rights)));
    return response.build();
  }

  private static StreamTerms change(Core core, String id, StreamChange change, Rights rights) {
    Subscriber subscriber =
        core.hub()
            .subscriber(id)
            .filter(found -> found.subscription().selection().rights().name().equals(rights.name()))
            .orElseThrow(
                () ->
                    new Refusal(
                        Refusal.Kind.NOT_FOUND,
                        "no open stream of yours has this subscription_id: subscribe again"));
    return change.applyTo(core.hub(), subscriber, core.nowNs());
  }
}
