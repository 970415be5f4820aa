package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.Feed;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One life of a feed, from the making of its connector until it finishes or throws. A read goes
 * straight from the socket to the connector, with no message between. An input that arises while
 * the feed is busy with another waits until that one is done. The core thread owns this.
 */
final class FeedLife {
  /** Smaller moves of the clock are added up until they reach this. */
  private static final long CLOCK_STEP_NS = 100 * Times.MILLISECOND;

  /** Is told once how the life has ended. */
  interface Owner {
    /** The fault is null for a feed that has finished. */
    void onEnded(@Nullable Throwable fault);
  }

  private final FeedWiring wiring;
  private final String name;
  private final Owner owner;
  private final SocketHost host;

  /** It holds only the outcomes of what one input has asked for. */
  private final Queue<FeedInput> waiting = new ArrayDeque<>();

  /** Null before the start and after the end. */
  private @Nullable Feed feed;

  private boolean busy;
  private long clockOffsetNs;

  /** The executor brings work from other threads to the core thread. */
  FeedLife(FeedWiring wiring, Executor later, Owner owner) {
    this.wiring = wiring;
    this.owner = owner;
    name = wiring.config().name();
    host = new SocketHost(wiring, this, later);
    clockOffsetNs = wiring.loop().clockOffsetNs();
  }

  void start(FeedConfig config) {
    Map<String, String> stored = wiring.state().current();
    wiring.tap().onLife(name, stored, wiring.loop().nowNs());
    try {
      feed = new Feed(config, host, wiring.counters(), stored);
    } catch (RuntimeException | Error e) {
      crash(e);
      return;
    }
    EarlierRun earlier = wiring.earlier().getAndSet(null);
    if (earlier != null) {
      accept(new FeedInput.Recall(earlier));
    }
    accept(new FeedInput.Start());
  }

  /** Says whether the feed has taken the input at once, and has understood it. */
  boolean accept(FeedInput input) {
    Feed running = feed;
    if (running == null) {
      return false;
    }
    if (busy) {
      waiting.add(input);
      return false;
    }
    busy = true;
    try {
      boolean understood = consume(running, input, now(running));
      finishInput(running);
      return understood;
    } catch (RuntimeException | Error e) {
      crash(e);
      return false;
    }
  }

  /** Takes a read, whose array is used again after the call. */
  void onReceived(int link, byte[] bytes, int length) {
    Feed running = feed;
    if (running == null || busy) {
      accept(new FeedInput.Received(link, Arrays.copyOf(bytes, length)));
      return;
    }
    busy = true;
    try {
      long nowNs = now(running);
      wiring.tap().onReceived(name, link, bytes, length, nowNs);
      running.onReceived(link, bytes, length, nowNs);
      finishInput(running);
    } catch (RuntimeException | Error e) {
      crash(e);
    }
  }

  void close() {
    feed = null;
    host.closeAll();
  }

  private void finishInput(Feed running) {
    while (!waiting.isEmpty()) {
      consume(running, waiting.remove(), now(running));
    }
    busy = false;
    if (running.isFinished()) {
      close();
      owner.onEnded(null);
    }
  }

  /** The time of the next input. The feed is first told if the clock has been set. */
  private long now(Feed running) {
    long nowNs = wiring.loop().nowNs();
    long stepNs = wiring.loop().clockOffsetNs() - clockOffsetNs;
    if (Math.abs(stepNs) >= CLOCK_STEP_NS) {
      // The step is an input like any other, so that a rerun of the journal meets it too.
      clockOffsetNs += stepNs;
      consume(running, new FeedInput.ClockStep(stepNs), nowNs);
    }
    return nowNs;
  }

  private boolean consume(Feed running, FeedInput input, long nowNs) {
    if (input instanceof FeedInput.Received read) {
      wiring.tap().onReceived(name, read.link(), read.bytes(), read.bytes().length, nowNs);
    } else {
      wiring.tap().onInput(name, input, nowNs);
    }
    return running.accept(input, nowNs);
  }

  /** Whatever the failed input had published is dropped with it, so no half of it is ever seen. */
  private void crash(Throwable fault) {
    // The owner hears first, as what follows may fail too if memory has run out.
    owner.onEnded(fault);
    close();
    wiring.counters().named("restarts").increment();
    FeedConfig config = wiring.config();
    StackTraceElement[] trace = fault.getStackTrace();
    String text = Text.printable(config.mask(fault + (trace.length > 0 ? " at " + trace[0] : "")));
    long nowNs = wiring.loop().nowNs();
    try {
      wiring.tap().onCrash(name, text, nowNs);
      host.deliver(Batch.ofCrash(config, text, nowNs));
    } catch (RuntimeException e) {
      // An exception that left this call would end the core thread.
      LoggerFactory.getLogger("feed").error("the failure of {} could not be reported", name, e);
    }
  }
}
