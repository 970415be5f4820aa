package dev.lonja.client;

import dev.lonja.v1.Instrument;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.ListInstrumentsResponse;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.UpdateSubscriptionRequest;
import dev.lonja.v1.UpdateSubscriptionResponse;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** A gRPC server on a real socket that answers each Subscribe with the next of its scripts. */
final class ScriptedServer extends MarketDataServiceGrpc.MarketDataServiceImplBase
    implements ServerInterceptor, AutoCloseable {
  final List<SubscribeRequest> requests = new CopyOnWriteArrayList<>();
  final List<UpdateSubscriptionRequest> updates = new CopyOnWriteArrayList<>();
  final List<String> authorizations = new CopyOnWriteArrayList<>();
  final List<SocketAddress> peers = new CopyOnWriteArrayList<>();
  volatile StreamObserver<SubscribeResponse> stream;
  volatile Runnable beforeUpdate = () -> {};

  private final Queue<Consumer<StreamObserver<SubscribeResponse>>> scripts =
      new ConcurrentLinkedQueue<>();
  private final Server server;
  private final String address;

  ScriptedServer() throws IOException {
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(this)
            .intercept(this)
            .build()
            .start();
    address = "127.0.0.1:" + server.getPort();
  }

  String address() {
    return address;
  }

  void onNextSubscribe(Consumer<StreamObserver<SubscribeResponse>> script) {
    scripts.add(script);
  }

  @Override
  public void subscribe(SubscribeRequest request, StreamObserver<SubscribeResponse> responses) {
    requests.add(request);
    stream = responses;
    scripts.remove().accept(responses);
  }

  @Override
  public void updateSubscription(
      UpdateSubscriptionRequest request, StreamObserver<UpdateSubscriptionResponse> response) {
    updates.add(request);
    beforeUpdate.run();
    response.onNext(UpdateSubscriptionResponse.getDefaultInstance());
    response.onCompleted();
  }

  /** Three pages of one instrument each. */
  @Override
  public void listInstruments(
      ListInstrumentsRequest request, StreamObserver<ListInstrumentsResponse> response) {
    String page = request.getPageToken() + "A";
    response.onNext(
        ListInstrumentsResponse.newBuilder()
            .addInstruments(Instrument.newBuilder().setId("X:" + page))
            .setNextPageToken(page.length() < 3 ? page : "")
            .build());
    response.onCompleted();
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    authorizations.add(
        headers.get(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER)));
    peers.add(call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR));
    return next.startCall(call, headers);
  }

  void kill() throws InterruptedException {
    server.shutdownNow().awaitTermination();
  }

  @Override
  public void close() {
    server.shutdownNow();
  }
}
