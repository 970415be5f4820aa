package dev.lonja.internal.grpc;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import dev.lonja.internal.access.AccessLog;
import dev.lonja.internal.access.Caller;
import dev.lonja.internal.access.Gate;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.v1.OperateFeedRequest;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Puts every {@code lonja} call through the gate, logs who subscribes and operates, and ends the
 * streams of a token that is withdrawn. Health and reflection hold no market data, and are open.
 */
final class Admission implements ServerInterceptor {
  private static final Context.Key<Rights> RIGHTS = Context.key("rights");
  private static final Context.Key<MemoryBudget.Account> ACCOUNT = Context.key("account");
  private static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);
  private static final Set<String> UNLOGGED_FIELDS = Set.of("cursor", "subscription_id");

  private static final int MAX_LOGGED_LENGTH = 16_384;

  /** So many items of a list fill a line, and to print more would only hold up the connections. */
  private static final int MAX_LOGGED_ITEMS = MAX_LOGGED_LENGTH / 8;

  private final Gate gate;
  private final AccessLog log = new AccessLog();
  private final Set<Admitted<?, ?>> open = ConcurrentHashMap.newKeySet();

  Admission(Gate gate) {
    this.gate = gate;
    // This runs on the thread of the change, so nothing that is published afterwards is sent.
    gate.onChange(() -> open.forEach(Admitted::recheck));
  }

  /** The rights of the call being handled. Read them before leaving gRPC's own callback. */
  static Rights rights() {
    return Objects.requireNonNull(RIGHTS.get());
  }

  /** The same for the call's account, which is closed when the call ends. */
  static MemoryBudget.Account account() {
    return Objects.requireNonNull(ACCOUNT.get());
  }

  static boolean isOpenToAll(ServerCall<?, ?> call) {
    return call.getMethodDescriptor().getFullMethodName().startsWith("grpc.");
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    if (isOpenToAll(call)) {
      return next.startCall(call, headers);
    }
    Caller caller =
        Caller.of(
            headers.get(AUTHORIZATION),
            call.getAttributes().get(Grpc.TRANSPORT_ATTR_SSL_SESSION),
            call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR));
    Admitted<Q, R> admitted;
    try {
      admitted = new Admitted<>(call, caller, gate.admit(caller));
    } catch (Refusal refusal) {
      log.refused(caller, refusal);
      call.close(Replies.statusOf(refusal), new Metadata());
      return new ServerCall.Listener<>() {};
    }
    MemoryBudget.Account account = gate.openAccount(caller, admitted.rights);
    // gRPC cancels a call's context however the call ends, once its buffers have been freed.
    Context.current().addListener(ended -> account.close(), Runnable::run);
    Context context = Context.current().withValues(RIGHTS, admitted.rights, ACCOUNT, account);
    return admitted.follow(Contexts.interceptCall(context, admitted, headers, next));
  }

  private static String describe(Message request) {
    Message.Builder shown = request.toBuilder();
    for (Map.Entry<FieldDescriptor, Object> field : request.getAllFields().entrySet()) {
      if (UNLOGGED_FIELDS.contains(field.getKey().getName())) {
        shown.clearField(field.getKey());
      } else if (field.getValue() instanceof List<?> items && items.size() > MAX_LOGGED_ITEMS) {
        shown.setField(field.getKey(), items.subList(0, MAX_LOGGED_ITEMS));
      }
    }
    String text = TextFormat.printer().emittingSingleLine(true).printToString(shown).strip();
    if (text.length() > MAX_LOGGED_LENGTH) {
      return text.substring(0, MAX_LOGGED_LENGTH)
          + "... (a request of "
          + request.getSerializedSize()
          + " bytes)";
    }
    return text.isEmpty() ? "everything" : text;
  }

  /** A call that can be ended under its service, which then sees it as cancelled. */
  private final class Admitted<Q, R> extends SimpleForwardingServerCall<Q, R> {
    private final Caller caller;
    private final Rights rights;
    private final boolean stream;
    private final String method;
    private boolean closed;
    private volatile boolean withdrawn;

    Admitted(ServerCall<Q, R> call, Caller caller, Rights rights) {
      super(call);
      this.caller = caller;
      this.rights = rights;
      stream = !call.getMethodDescriptor().getType().serverSendsOneMessage();
      method = String.valueOf(call.getMethodDescriptor().getBareMethodName());
    }

    @Override
    public synchronized void sendHeaders(Metadata headers) {
      if (!withdrawn) {
        super.sendHeaders(headers);
      }
    }

    @Override
    public synchronized void sendMessage(R message) {
      if (!withdrawn) {
        super.sendMessage(message);
      }
    }

    @Override
    public synchronized void close(Status status, Metadata trailers) {
      if (!closed) {
        closed = true;
        super.close(status, trailers);
      }
    }

    synchronized void recheck() {
      gate.recheck(caller, rights)
          .ifPresent(
              refusal -> {
                withdrawn = true;
                close(Replies.statusOf(refusal), new Metadata());
              });
    }

    ServerCall.Listener<Q> follow(ServerCall.Listener<Q> service) {
      if (stream) {
        open.add(this);
        // The rules may have changed since the call was admitted.
        recheck();
      }
      return new SimpleForwardingServerCallListener<>(service) {
        @Override
        public void onMessage(Q request) {
          boolean logged =
              stream
                  || request instanceof UpdateSubscriptionRequest
                  || request instanceof OperateFeedRequest;
          if (logged && request instanceof Message message) {
            log.note(caller, rights, method + " " + describe(message));
          }
          super.onMessage(request);
        }

        @Override
        public void onCancel() {
          leave();
          super.onCancel();
        }

        @Override
        public void onComplete() {
          leave();
          if (withdrawn) {
            super.onCancel();
          } else {
            super.onComplete();
          }
        }
      };
    }

    private void leave() {
      if (open.remove(this)) {
        log.note(caller, rights, method + " ended");
      }
    }
  }
}
