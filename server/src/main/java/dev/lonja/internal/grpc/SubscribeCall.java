package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import dev.lonja.v1.SubscribeRequest;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import java.io.InputStream;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One {@code Subscribe} stream. gRPC and the hub both call it on the loop. */
final class SubscribeCall extends ServerCall.Listener<SubscribeRequest> implements PastCall.Wire {
  private final ServerCall<SubscribeRequest, InputStream> call;
  private final FrameMarshaller frames;
  private final History history;
  private final Aggregator aggregator;
  private final Rights rights = Admission.rights();
  private @Nullable Subscriber subscriber;
  private @Nullable PastCall past;
  private boolean blocked;
  private boolean ended;

  SubscribeCall(
      ServerCall<SubscribeRequest, InputStream> call,
      FrameMarshaller frames,
      Aggregator aggregator,
      History history) {
    this.frames = frames;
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
    if (past != null) {
      past.onReady();
    }
    Subscriber waiting = subscriber;
    if (blocked && waiting != null) {
      blocked = false;
      aggregator.tell(core -> core.hub().onReady(waiting));
    }
  }

  @Override
  public void onCancel() {
    ended = true;
    if (past != null) {
      past.cancel();
    }
    Subscriber leaving = subscriber;
    if (leaving != null) {
      aggregator.tell(core -> core.hub().unsubscribe(leaving));
    }
  }

  @Override
  public boolean isReady() {
    blocked = ended || !call.isReady();
    return !blocked;
  }

  @Override
  public void send(Frame frame) {
    call.sendMessage(frames.stream(frame));
  }

  @Override
  public void send(WireBuffer response) {
    call.sendMessage(FrameMarshaller.stream(response));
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
      call.sendHeaders(new Metadata());
    } catch (RuntimeException e) {
      end(e);
    }
  }

  @Override
  public void end(@Nullable Throwable why) {
    if (!ended) {
      ended = true;
      call.close(why == null ? Status.OK : Replies.statusOf(why), new Metadata());
    }
  }
}
