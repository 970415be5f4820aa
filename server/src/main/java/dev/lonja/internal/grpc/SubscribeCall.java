package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Frame;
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
import java.io.InputStream;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One {@code Subscribe} stream. It opens on the core thread, and is then sent to on the event loop
 * of its connection.
 */
final class SubscribeCall extends ServerCall.Listener<SubscribeRequest> implements PastCall.Wire {
  private final ServerCall<SubscribeRequest, InputStream> call;
  private final ConnectionLoops.Sender sender;
  private final History history;
  private final Aggregator aggregator;
  private final Rights rights = Admission.rights();
  private volatile @Nullable Subscriber subscriber;
  private volatile @Nullable PastCall past;
  private boolean greeted;
  private volatile boolean ended;

  SubscribeCall(
      ServerCall<SubscribeRequest, InputStream> call,
      ConnectionLoops.Sender sender,
      Aggregator aggregator,
      History history) {
    this.sender = sender;
    this.history = history;
    this.call = call;
    this.aggregator = aggregator;
    call.request(1);
  }

  @Override
  public void onMessage(SubscribeRequest request) {
    aggregator.tell(core -> join(core, request));
  }

  @Override
  public void onReady() {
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

  private synchronized void sendMessage(InputStream response) {
    if (ended) {
      return;
    }
    if (!greeted) {
      greeted = true;
      call.sendHeaders(new Metadata());
    }
    call.sendMessage(response);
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
