package dev.lonja.internal.journal;

import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Tap;
import dev.lonja.internal.settings.Secret;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records a log and its inputs. The core thread only copies each input into a ring. The journal's
 * own thread looks at both rings every few milliseconds, so nothing has to wake it. The core thread
 * owns the recorder, unless a method says otherwise.
 */
public final class Recorder implements Tap {
  /** How often its owner calls {@link #tick}. */
  public static final Duration TICK = Duration.ofMillis(200);

  public static final String TOO_SLOW = "the disk did not keep up";

  private static final Logger LOG = LoggerFactory.getLogger("journal");

  /** This many records and inputs take the journal's thread about 0.1 ms. */
  private static final int STEP = 512;

  private static final long BUSY_PAUSE_NS = Times.MILLISECOND;
  private static final long QUIET_PAUSE_NS = 4 * Times.MILLISECOND;
  private static final int MAX_WAITERS = 4096;

  /**
   * What to record, and where.
   *
   * @param secrets those of a feed, by its name; it is called on another thread
   * @param restricted whether callers need a token or a certificate from the start
   * @param inputRingBytes how much of the inputs may wait for the disk
   * @param monotonicNs a clock that is never set, which measures the age of segments
   */
  public record Plan(
      Path folder,
      JournalConfig config,
      long epoch,
      Function<String, List<Secret>> secrets,
      boolean restricted,
      Disk disk,
      long inputRingBytes,
      LongSupplier monotonicNs) {
    public Plan(
        Path folder,
        JournalConfig config,
        long epoch,
        Function<String, List<Secret>> secrets,
        boolean restricted) {
      this(
          folder,
          config,
          epoch,
          secrets,
          restricted,
          Disk.REAL,
          Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 12),
          System::nanoTime);
    }
  }

  private record Waiter(long position, CompletableFuture<Boolean> done) {}

  private final EventLog log;
  private final InputRing inputs;
  private final LogFollower follower;
  private final LongSupplier monotonicNs;
  private final long startedNs;
  private final Thread thread = new Thread(this::writeAll, "lonja-journal");
  private final Queue<Waiter> waiters = new ArrayBlockingQueue<>(MAX_WAITERS);
  private final CompletableFuture<Boolean> closed = new CompletableFuture<>();

  /** Where the inputs ended when the recording was closed. */
  private volatile long endPosition = Long.MAX_VALUE;

  private volatile boolean busy;
  private boolean wasOvertaken;

  /**
   * Begins to record. Nothing may have been published to the log yet.
   *
   * @param journal all that was recorded before, archives included
   * @param setup see {@link Input.Setup}
   * @throws NewerFormatException if a later release has written there
   */
  public Recorder(Plan plan, Journal journal, EventLog log, Map<String, String> setup, long nowNs) {
    this.log = log;
    monotonicNs = plan.monotonicNs();
    startedNs = monotonicNs.getAsLong();
    inputs = new InputRing(plan.inputRingBytes(), log.ring());
    follower = new LogFollower(plan, journal, log, inputs, nowNs);
    log.ring().keepFrom(follower::logPosition);
    inputs.append(new Input.Setup("", nowNs, setup));
    thread.setDaemon(true);
    thread.start();
  }

  /** Has sealed segments compacted in the background, from now until the recording ends. */
  public void compactInBackground() {
    follower.writer().compactor.start(() -> busy);
  }

  /** Any thread may call it. */
  public JournalHealth health() {
    boolean overtaken = isOvertaken();
    JournalHealth written = follower.writer().health();
    return overtaken && written.fault() == null
        ? new JournalHealth(
            written.bytesOnDisk(),
            written.events(),
            written.holes() + 1,
            TOO_SLOW,
            written.diskFilling())
        : written;
  }

  /** Marks the rest of the run as one whose callers need a token or a certificate. */
  public void restrict() {
    follower.writer().restrict();
    appendTick(InputRing.Kind.SYNC, Times.NONE);
  }

  @Override
  public void onLife(String feed, Map<String, String> stored, long nowNs) {
    inputs.append(new Input.Life(feed, nowNs, stored));
  }

  @Override
  public void onInput(String feed, FeedInput input, long nowNs) {
    if (input instanceof FeedInput.Timer) {
      inputs.append(InputRing.Kind.TIMER, feed, 0, nowNs);
    } else if (input instanceof FeedInput.Received read) {
      onReceived(feed, read.link(), read.bytes(), read.bytes().length, nowNs);
    } else if (input instanceof FeedInput.Reschedule) {
      inputs.append(new Input.Rescheduled(feed, nowNs));
    } else {
      inputs.append(new Input.Consumed(feed, nowNs, input));
    }
  }

  @Override
  public void onReceived(String feed, int link, byte[] bytes, int length, long nowNs) {
    inputs.append(InputRing.Kind.RECEIVED, feed, link, nowNs, bytes, length);
  }

  /** Call it just before the engine is given the new configuration's sources. */
  public void onReload(Map<String, String> setup, long nowNs) {
    inputs.append(new Input.Reload("", nowNs, setup));
  }

  @Override
  public void onSent(String feed, int link, byte[] bytes, long nowNs) {
    inputs.append(new Input.Sent(feed, nowNs, link, bytes));
  }

  @Override
  public void onCrash(String feed, String fault, long nowNs) {
    inputs.append(new Input.Crash(feed, nowNs, fault));
  }

  @Override
  @SuppressWarnings("EnumOrdinal") // The number never leaves this process.
  public void onCall(Call call, String feed, long nowNs) {
    inputs.append(InputRing.Kind.CALL, feed, call.ordinal(), nowNs);
  }

  /** Has what has gathered written. See {@link #sync} for the time. */
  public void tick(long nowNs) {
    appendTick(InputRing.Kind.TICK, nowNs);
    // The journal's thread cannot say so while it waits for a disk that hangs.
    if (isOvertaken() != wasOvertaken) {
      wasOvertaken = !wasOvertaken;
      if (wasOvertaken) {
        LOG.error("the journal is too far behind: {}. Live data goes on.", TOO_SLOW);
      }
    }
  }

  /**
   * Has everything so far written. The result completes when it has been, or could not be.
   *
   * @param nowNs a time such that all that was received before it has been published
   */
  public CompletableFuture<Boolean> sync(long nowNs) {
    appendTick(InputRing.Kind.SYNC, nowNs);
    Waiter waiter = new Waiter(inputs.end(), new CompletableFuture<>());
    if (endPosition != Long.MAX_VALUE || !waiters.offer(waiter) || closed.isDone()) {
      waiter.done.complete(false);
    }
    LockSupport.unpark(thread);
    return waiter.done;
  }

  /** The time up to which the writer has dealt with everything. Any thread may call it. */
  public long writtenNs() {
    return follower.writtenNs();
  }

  /** How much of the log has still to be read. */
  public long waitingBytes() {
    return log.ring().end() - follower.logPosition();
  }

  /** Ends the recording. */
  public void close(long nowNs) {
    if (endPosition == Long.MAX_VALUE) {
      appendTick(InputRing.Kind.LAST, nowNs);
      endPosition = inputs.end();
      LockSupport.unpark(thread);
    }
  }

  /** Says whether the last segment was closed in that time. Any thread may call it. */
  public boolean awaitClosed(Duration patience) {
    return closed.copy().completeOnTimeout(false, patience.toNanos(), TimeUnit.NANOSECONDS).join();
  }

  private void appendTick(InputRing.Kind kind, long nowNs) {
    if (endPosition == Long.MAX_VALUE) {
      inputs.appendTick(kind, nowNs, log.seq(), monotonicNs.getAsLong() - startedNs);
    }
  }

  private boolean isOvertaken() {
    return endPosition == Long.MAX_VALUE
        && (log.ring().start() > follower.logPosition()
            || inputs.hasLost(follower.inputPosition()));
  }

  private void writeAll() {
    try {
      follower.cut();
      int sincePause = 0;
      while (follower.inputPosition() < endPosition) {
        int taken = step();
        sincePause += taken;
        answerWaiters(follower.inputPosition(), !follower.isRecovering());
        if (taken < STEP) {
          busy = sincePause >= STEP / 2;
          sincePause = 0;
          LockSupport.parkNanos(busy ? BUSY_PAUSE_NS : QUIET_PAUSE_NS);
        }
      }
    } finally {
      follower.writer().close();
      closed.complete(true);
      answerWaiters(Long.MAX_VALUE, false);
    }
  }

  private int step() {
    try {
      return follower.step(STEP);
    } catch (RuntimeException e) {
      follower.recover("the journal's writer failed (" + e + ")");
      return 0;
    }
  }

  private void answerWaiters(long position, boolean written) {
    for (Waiter next; (next = waiters.peek()) != null && next.position <= position; ) {
      waiters.remove().done.complete(written);
    }
  }
}
