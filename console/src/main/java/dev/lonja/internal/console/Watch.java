package dev.lonja.internal.console;

import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.grpc.ApiEvents;
import dev.lonja.internal.json.Fields;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.monitor.Monitor;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A page's subscription: an ordinary subscriber of the hub, whose frames are encoded off the loop.
 */
final class Watch implements Outlet {
  private static final long INTERVAL_NS = 200 * Times.MILLISECOND;

  private final Aggregator aggregator;
  private final Wire wire;
  private final Consumer<List<Entry>> reader;
  private final AtomicBoolean blocked = new AtomicBoolean();

  /** The loop owns it. */
  private @Nullable Subscriber subscriber;

  /** The reader is called on the port's thread. */
  Watch(Aggregator aggregator, Wire wire, Consumer<List<Entry>> reader) {
    this.aggregator = aggregator;
    this.wire = wire;
    this.reader = reader;
  }

  /** An event as the command line's JSON has it. */
  static Map<String, Object> fieldsOf(Entry entry, int depth) {
    return Fields.of(ApiEvents.of(entry, depth));
  }

  /** Begins or changes the subscription. The state of what it newly covers comes first. */
  void follow(Selection selection, Set<EventType> types, int depth) {
    Subscription wanted =
        new Subscription(selection, types, depth, Subscription.Conflation.INTERVAL, INTERVAL_NS);
    aggregator.tell(core -> follow(core, wanted));
  }

  void stop() {
    aggregator.tell(
        core -> {
          if (subscriber != null) {
            core.hub().unsubscribe(subscriber);
            subscriber = null;
          }
        });
  }

  /** The wire may have room again. */
  void wake() {
    if (blocked.getAndSet(false)) {
      aggregator.tell(
          core -> {
            if (subscriber != null) {
              core.hub().onReady(subscriber);
            }
          });
    }
  }

  @Override
  public boolean isReady() {
    if (wire.isReady()) {
      return true;
    }
    blocked.set(true);
    // Room that came before the mark was set would wake nobody.
    return wire.isReady();
  }

  @Override
  public void send(Frame frame) {
    if (frame.size() > 0 || frame.synced() != null) {
      List<Entry> entries = new ArrayList<>(frame.size());
      for (int i = 0; i < frame.size(); i++) {
        entries.add(frame.entry(i));
      }
      wire.post(() -> reader.accept(entries));
    }
  }

  @Override
  public void fail(Refusal why) {
    subscriber = null;
    wire.post(() -> wire.end(why));
  }

  private void follow(Core core, Subscription wanted) {
    try {
      if (subscriber == null) {
        String id = Monitor.CONSOLE_PREFIX + UUID.randomUUID();
        subscriber = core.hub().subscribe(id, wanted, new byte[0], this, core.nowNs());
      } else {
        core.hub().update(subscriber, wanted);
      }
    } catch (RuntimeException e) {
      wire.post(() -> wire.end(e));
    }
  }
}
