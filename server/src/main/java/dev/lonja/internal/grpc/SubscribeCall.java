package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.SubscriberLoop;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import dev.lonja.v1.SubscribeRequest;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One {@code Subscribe} stream. It opens on the core thread, and is then sent to on the event loop
 * of its connection.
 */
final class SubscribeCall extends ServerCall.Listener<SubscribeRequest> implements PastCall.Wire {
  /** gRPC takes more for a stream while less than this waits to be written. */
  private static final int READY_BYTES = 4 << 10;

  /** A stream's objects, and what it may leave unread in small responses. */
  private static final int STREAM_BYTES = 12 << 10;

  /** A larger request takes long to join, so it waits for its caller's turn. */
  private static final int SMALL_REQUEST_BYTES = 2 << 10;

  private final ServerCall<SubscribeRequest, InputStream> call;
  private final ConnectionLoops.Sender sender;
  private final History history;
  private final Aggregator aggregator;
  private final QueryWorkers workers;
  private final MemoryBudget.Account account = Admission.account();
  private final Rights rights = Admission.rights();
  private volatile @Nullable Subscriber subscriber;
  private volatile @Nullable PastCall past;
  private boolean greeted;
  private long unreadBytes;
  private volatile boolean ended;

  SubscribeCall(
      ServerCall<SubscribeRequest, InputStream> call,
      ConnectionLoops.Sender sender,
      Aggregator aggregator,
      History history,
      QueryWorkers workers) {
    this.workers = workers;
    this.sender = sender;
    this.history = history;
    this.call = call;
    this.aggregator = aggregator;
    call.setOnReadyThreshold(READY_BYTES);
    call.request(1);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A failure ends the call.
  public void onMessage(SubscribeRequest request) {
    if (request.getSerializedSize() <= SMALL_REQUEST_BYTES) {
      aggregator.tell(core -> join(core, request));
    } else {
      workers
          .askForStream(
              account,
              core -> {
                join(core, request);
                return true;
              })
          .exceptionally(
              failure -> {
                end(failure);
                return false;
              });
    }
  }

  @Override
  public void onReady() {
    releaseWhatWasRead();
    PastCall reading = past;
    Subscriber live = subscriber;
    if (live != null) {
      live.onReady();
    } else if (reading != null) {
      aggregator.tell(core -> reading.onReady());
    }
  }

  @Override
  public void onCancel() {
    ended = true;
    aggregator.tell(this::leave);
  }

  @Override
  public @Nullable SubscriberLoop loop() {
    return sender.subscribers();
  }

  @Override
  public MemoryBudget.Account account() {
    return account;
  }

  @Override
  public boolean isReady() {
    return !ended && call.isReady();
  }

  @Override
  public void send(Frame frame) {
    sendMessage(sender.frames().stream(frame));
  }

  @Override
  public void send(WireBuffer response) {
    sendMessage(FrameMarshaller.stream(response));
  }

  @Override
  public void goLive(Subscriber live) {
    subscriber = live;
    past = null;
  }

  @Override
  public void fail(Refusal why) {
    end(why);
  }

  private synchronized void sendMessage(ByteArrayInputStream response) {
    if (ended) {
      return;
    }
    if (!greeted) {
      greeted = true;
      call.sendHeaders(new Metadata());
    }
    int size = response.available();
    if (size > READY_BYTES) {
      unreadBytes += size;
      account.add(size);
    }
    call.sendMessage(response);
  }

  private synchronized void releaseWhatWasRead() {
    if (unreadBytes > 0 && call.isReady()) {
      account.release(unreadBytes);
      unreadBytes = 0;
    }
  }

  private void leave(Core core) {
    PastCall reading = past;
    Subscriber live = subscriber;
    if (reading != null) {
      reading.cancel();
    }
    if (live != null) {
      core.hub().unsubscribe(live);
    }
  }

  private void join(Core core, SubscribeRequest request) {
    if (ended) {
      return;
    }
    try {
      account.take(STREAM_BYTES, "another stream");
      past = history.open(core, request, rights, this);
      if (past == null) {
        String id = UUID.randomUUID().toString();
        byte[] cursor = request.getCursor().toByteArray();
        subscriber = Streams.open(core.hub(), id, request, cursor, rights, this, core.nowNs());
      }
    } catch (RuntimeException e) {
      end(e);
    }
  }

  @Override
  public synchronized void end(@Nullable Throwable why) {
    if (!ended) {
      ended = true;
      call.close(why == null ? Status.OK : Replies.statusOf(why), new Metadata());
    }
  }
}
