package dev.lonja.internal.console;

import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.SubscriberLoop;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.grpc.ApiEvents;
import dev.lonja.internal.json.Fields;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.monitor.Monitor;
import dev.lonja.internal.runtime.Core;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A page's subscription: an ordinary subscriber of the hub, on the HTTP port's thread. */
final class Watch implements Outlet {
  private static final long INTERVAL_NS = 200 * Times.MILLISECOND;

  private final Console console;
  private final Wire wire;
  private final MemoryBudget.Account account;
  private final Consumer<List<Entry>> reader;

  /** The core thread sets it. */
  private volatile @Nullable Subscriber subscriber;

  /** The watch closes the account when it stops. */
  Watch(Console console, Wire wire, MemoryBudget.Account account, Consumer<List<Entry>> reader) {
    this.console = console;
    this.wire = wire;
    this.account = account;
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
    console.aggregator.tell(core -> follow(core, wanted));
  }

  /** Ends the watch for good. */
  void stop() {
    account.close();
    console.aggregator.tell(
        core -> Optional.ofNullable(subscriber).ifPresent(core.hub()::unsubscribe));
  }

  /** The wire may have room again. */
  void wake() {
    Optional.ofNullable(subscriber).ifPresent(Subscriber::onReady);
  }

  @Override
  public SubscriberLoop loop() {
    return console.subscribers;
  }

  @Override
  public MemoryBudget.Account account() {
    return account;
  }

  @Override
  public boolean isReady() {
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
    wire.post(() -> wire.end(why));
  }

  private void follow(Core core, Subscription wanted) {
    Subscriber open = subscriber;
    if (account.isClosed()) {
      return;
    }
    try {
      if (open == null) {
        String id = Monitor.CONSOLE_PREFIX + UUID.randomUUID();
        subscriber = core.hub().subscribe(id, wanted, new byte[0], this, core.nowNs());
      } else {
        open.requireRoomFor(wanted.selection(), 0);
        core.hub().update(open, wanted);
      }
    } catch (RuntimeException e) {
      wire.post(() -> wire.end(e));
    }
  }
}
