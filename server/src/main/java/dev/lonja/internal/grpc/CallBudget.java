package dev.lonja.internal.grpc;

import com.google.protobuf.MessageLite;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
import io.grpc.Context;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerStreamTracer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongConsumer;

/**
 * Charges a call's account for the call itself, for its request as the bytes arrive, and for a
 * single reply until the client has read it. Streams charge for their own responses.
 */
final class CallBudget extends ServerStreamTracer.Factory implements ServerInterceptor {
  /** What gRPC and Netty hold for any call, with a small request and a small reply. */
  private static final int CALL_BYTES = 4 << 10;

  private static final int SMALL_BYTES = 1 << 10;

  /** A request's objects take about this many times its encoded size. */
  private static final int PARSED_TIMES = 4;

  /** One stuck connection must not use up the share of its caller's other connections. */
  private static final long MAX_UNREAD_BYTES = 16 << 20;

  private static final Context.Key<RequestMeter> METER = Context.key("request meter");

  /** By the address of the peer. */
  private final Map<String, Long> unreadBytes = new HashMap<>();

  @Override
  public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
    return new RequestMeter();
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    if (Admission.isOpenToAll(call)) {
      return next.startCall(call, headers);
    }
    Charged<Q, R> charged = new Charged<>(call);
    if (!charged.take(CALL_BYTES, "another call")) {
      return new ServerCall.Listener<>() {};
    }
    METER.get().onBytes = bytes -> charged.take(bytes, "this request");
    return new SimpleForwardingServerCallListener<>(next.startCall(charged, headers)) {
      @Override
      public void onMessage(Q request) {
        if (charged.take((long) PARSED_TIMES * sizeOf(request), "this request")) {
          super.onMessage(request);
        }
      }

      @Override
      public void onHalfClose() {
        if (!charged.refused) {
          super.onHalfClose();
        }
      }
    };
  }

  private static int sizeOf(Object message) {
    return message instanceof MessageLite known ? known.getSerializedSize() : 0;
  }

  private synchronized void addUnread(String peer, long bytes) {
    if (bytes > 0 && unreadBytes.getOrDefault(peer, 0L) >= MAX_UNREAD_BYTES) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "this connection has 16 MiB of replies unread: read them before asking for more");
    }
    unreadBytes.merge(peer, bytes, (before, more) -> before + more == 0 ? null : before + more);
  }

  private static final class RequestMeter extends ServerStreamTracer {
    volatile LongConsumer onBytes = bytes -> {};

    @Override
    public Context filterContext(Context context) {
      return context.withValue(METER, this);
    }

    @Override
    public void inboundWireSize(long bytes) {
      onBytes.accept(bytes);
    }
  }

  private final class Charged<Q, R> extends SimpleForwardingServerCall<Q, R> {
    private final MemoryBudget.Account account = Admission.account();
    private final Context context = Context.current();
    private volatile boolean refused;

    Charged(ServerCall<Q, R> call) {
      super(call);
    }

    @Override
    public void sendMessage(R reply) {
      boolean single = getMethodDescriptor().getType().serverSendsOneMessage();
      // A small reply may confirm an act that has been done, so it is never refused.
      if (!single || sizeOf(reply) <= SMALL_BYTES || charge(() -> holdOnly(sizeOf(reply)))) {
        super.sendMessage(reply);
      }
    }

    boolean take(long bytes, String what) {
      return charge(() -> account.take(bytes, what));
    }

    /** The request and the reply's objects are garbage once the reply has been encoded. */
    private void holdOnly(long replyBytes) {
      account.release(account.heldBytes() - CALL_BYTES);
      account.take(replyBytes, "this reply");
      String peer = String.valueOf(getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR));
      addUnread(peer, replyBytes);
      context.addListener(ended -> addUnread(peer, -replyBytes), Runnable::run);
    }

    /** Says whether the call may go on. {@link Admission} ignores a second close. */
    private boolean charge(Runnable charge) {
      try {
        charge.run();
      } catch (Refusal refusal) {
        refused = true;
        close(Replies.statusOf(refusal), new Metadata());
      }
      return !refused;
    }
  }
}
