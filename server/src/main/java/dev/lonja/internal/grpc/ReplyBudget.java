package dev.lonja.internal.grpc;

import com.google.protobuf.MessageLite;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.util.HashMap;
import java.util.Map;

/**
 * Bounds the replies that one connection has asked for and not read. Streams write only while they
 * are ready, but gRPC would buffer a reply for every unary call.
 */
final class ReplyBudget implements ServerInterceptor {
  private static final long MAX_UNREAD_BYTES = 16 << 20;
  private static final Status SPENT =
      Status.RESOURCE_EXHAUSTED.withDescription(
          "this connection has 16 MiB of replies unread: read them before asking for more");

  private final Map<String, Long> unreadByPeer = new HashMap<>();

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    if (!call.getMethodDescriptor().getType().serverSendsOneMessage()) {
      return next.startCall(call, headers);
    }
    Charged<Q, R> charged = new Charged<>(call);
    return new SimpleForwardingServerCallListener<>(next.startCall(charged, headers)) {
      @Override
      public void onCancel() {
        charged.settle();
        super.onCancel();
      }

      @Override
      public void onComplete() {
        charged.settle();
        super.onComplete();
      }
    };
  }

  private final class Charged<Q, R> extends SimpleForwardingServerCall<Q, R> {
    private final String peer;
    private long bytes;
    private boolean over;
    private volatile boolean refused;

    Charged(ServerCall<Q, R> call) {
      super(call);
      peer = String.valueOf(call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR));
    }

    @Override
    public void sendMessage(R reply) {
      refused = !charge(reply instanceof MessageLite message ? message.getSerializedSize() : 0);
      if (!refused) {
        super.sendMessage(reply);
      }
    }

    @Override
    public void close(Status status, Metadata trailers) {
      super.close(refused ? SPENT : status, trailers);
    }

    private boolean charge(int size) {
      synchronized (unreadByPeer) {
        if (over || unreadByPeer.getOrDefault(peer, 0L) >= MAX_UNREAD_BYTES) {
          return false;
        }
        bytes = size;
        unreadByPeer.merge(peer, bytes, Long::sum);
        return true;
      }
    }

    void settle() {
      synchronized (unreadByPeer) {
        over = true;
        unreadByPeer.computeIfPresent(peer, (key, all) -> all == bytes ? null : all - bytes);
      }
    }
  }
}
