package dev.lonja.internal.grpc;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.SubscriberLoop;
import dev.lonja.internal.history.History;
import dev.lonja.internal.history.Pace;
import dev.lonja.internal.history.Page;
import dev.lonja.internal.history.PastOutlet;
import dev.lonja.internal.history.PastRequest;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import dev.lonja.internal.streams.StreamTerms;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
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
final class SubscribeCall extends ServerCall.Listener<SubscribeRequest> implements PastOutlet {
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
  private volatile @Nullable Pace pace;
  private @Nullable EventEncoder pastEncoder;
  private SubscribeResponse.@Nullable Builder pastFields;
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
    Pace past = pace;
    Subscriber live = subscriber;
    if (live != null) {
      live.onReady();
    } else if (past != null) {
      past.onReady();
    }
  }

  @Override
  public void onCancel() {
    ended = true;
    cancelPast();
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
  public void send(Page page, boolean past, long sendNs) {
    releaseWhatWasRead();
    SubscribeResponse.Builder fields = requireNonNull(pastFields);
    sendMessage(((ResponsePage) page).finish(fields.setPast(past).setSendTimeNs(sendNs)));
    fields.clearSubscriptionId();
  }

  @Override
  public Page newPage() {
    return new ResponsePage(requireNonNull(pastEncoder));
  }

  @Override
  public void goLive(Subscriber live) {
    subscriber = live;
    pace = null;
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

  private void cancelPast() {
    Pace past = pace;
    if (past != null) {
      past.cancel();
    }
  }

  private void leave(Core core) {
    cancelPast();
    Subscriber live = subscriber;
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
      StreamTerms terms = Requests.terms(request, rights);
      String id = UUID.randomUUID().toString();
      byte[] bytes = request.getCursor().toByteArray();
      Cursor cursor = Cursor.decode(bytes).orElse(null);
      if (cursor == null && bytes.length > 0 && request.getFromNs() != 0) {
        throw Requests.invalid("cursor is not one that a server gave out: leave it out");
      }
      PastRequest past = new PastRequest(id, terms, cursor, request.getFromNs(), request.getToNs());
      if (history.serves(past, core)) {
        pastEncoder = new EventEncoder(0);
        pastFields =
            SubscribeResponse.newBuilder().setSubscriptionId(id).setCursor(request.getCursor());
        readPast(past, core);
      } else {
        subscriber = terms.open(core.hub(), id, bytes, this, core.nowNs());
      }
    } catch (RuntimeException e) {
      end(e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled here.
  private void readPast(PastRequest request, Core core) {
    Pace past = new Pace(this::isReady);
    pace = past;
    history
        .subscribe(request, core, this, past)
        .whenComplete(
            (finished, failure) -> {
              if (subscriber == null) {
                end(failure);
              }
            });
  }

  private synchronized void end(@Nullable Throwable why) {
    if (!ended) {
      ended = true;
      call.close(why == null ? Status.OK : Replies.statusOf(why), new Metadata());
    }
  }
}
