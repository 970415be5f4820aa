package dev.lonja.internal.history;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.engine.Engine;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.Feed;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedHost;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.journal.Input;
import dev.lonja.internal.settings.Endpoint;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One recorded run, made again by today's connectors and engine. It reads no clock. */
final class Rerun {
  private final RunSetup setup;
  private final Hub hub;
  private final Map<String, Seat> seats = new HashMap<>();
  private @Nullable Engine engine;

  /** Publishes on the hub what the run publishes, from now on. */
  Rerun(RunSetup setup, Hub hub, long startNs) {
    this.setup = setup;
    this.hub = hub;
    setup.feeds().forEach(feed -> seats.put(feed.name(), new Seat(feed)));
    if (!setup.cross().formulas().isEmpty()) {
      Cross.configure(hub, setup.cross(), startNs);
    }
  }

  void accept(Input input) {
    Seat seat = seats.get(input.feed());
    if (input instanceof Input.Call call) {
      onCall(call, seat);
    } else if (seat != null) {
      seat.accept(input);
    }
  }

  /** A feed that runs goes on as it was made: those that changed have been retired by now. */
  void reload(RunSetup next, long nowNs) {
    for (FeedConfig feed : next.feeds()) {
      seats.computeIfAbsent(feed.name(), name -> new Seat(feed)).config = feed;
    }
    requireNonNull(engine).regroup(next.engine().sources(), nowNs);
  }

  /** Lets go of what the connectors hold outside themselves. */
  void end(long nowNs) {
    seats.values().forEach(seat -> seat.end(nowNs));
  }

  private void onCall(Input.Call call, @Nullable Seat seat) {
    long nowNs = call.timeNs();
    if (engine == null) {
      engine = new Engine(setup.engine(), hub, nowNs);
    }
    switch (call.call()) {
      case START -> {}
      case BATCH -> {
        if (seat != null) {
          seat.deliverTo(engine, nowNs);
        }
      }
      case TIME -> engine.onTime(nowNs);
      case WORK -> engine.work(nowNs);
      case PIN -> engine.pin(call.feed(), nowNs);
      case RELEASE -> engine.release(call.feed(), nowNs);
      case RENEW -> engine.renew(call.feed(), nowNs);
    }
  }

  /** A feed with no world around it: what came of its requests is among the inputs. */
  private static final class Seat implements FeedHost {
    private FeedConfig config;
    private final ArrayDeque<Batch> batches = new ArrayDeque<>();
    private @Nullable Feed feed;

    Seat(FeedConfig config) {
      this.config = config;
    }

    void accept(Input input) {
      try {
        if (input instanceof Input.Life life) {
          end(life.timeNs());
          feed = new Feed(config, this, new Counters(), life.stored());
        } else if (input instanceof Input.Consumed consumed && feed != null) {
          feed.accept(consumed.input(), consumed.timeNs());
        } else if (input instanceof Input.Rescheduled && feed != null) {
          feed.accept(new FeedInput.Reschedule(config.calendar()), input.timeNs());
        } else if (input instanceof Input.Crash crash) {
          batches.add(Batch.ofCrash(config, crash.fault(), crash.timeNs()));
        }
      } catch (RuntimeException e) {
        // If it threw then too, the crash is the next input. If not, its events will be missed.
        end(input.timeNs());
      }
    }

    /** Today's connector may make a batch where the recorded one made none, or the reverse. */
    void deliverTo(Engine engine, long batchNs) {
      while (!batches.isEmpty() && batches.element().receivedNs() <= batchNs) {
        Batch batch = batches.remove();
        engine.accept(batch);
        if (batch.receivedNs() == batchNs) {
          return;
        }
      }
    }

    void end(long nowNs) {
      Feed ending = feed;
      feed = null;
      int waiting = batches.size();
      try {
        if (ending != null) {
          ending.accept(new FeedInput.Shutdown(), nowNs);
        }
      } catch (RuntimeException e) {
        // It had failed already.
      }
      while (batches.size() > waiting) {
        batches.removeLast();
      }
    }

    @Override
    public void deliver(Batch batch) {
      batches.add(batch.copy());
    }

    @Override
    public void connect(int link, Endpoint endpoint, @Nullable Tls tls) {}

    @Override
    public void listen(int link, UdpLine line) {}

    @Override
    public void send(int link, byte[] bytes) {}

    @Override
    public void close(int link) {}

    @Override
    public void wakeAt(long timeNs) {}

    @Override
    public void save(Map<String, String> state) {}
  }
}
