package dev.lonja.internal.journal;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Tap;
import dev.lonja.internal.settings.Secret;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The journal's end of the live path. It only gathers references, and hands them to a thread that
 * encodes and writes them. If that thread falls too far behind, it drops them and leaves a hole.
 * The loop owns it, but for {@link #health} and {@link #awaitClosed}.
 */
public final class Recorder implements Tap {
  /** How often its owner calls {@link #tick}. */
  public static final Duration TICK = Duration.ofMillis(200);

  public static final String TOO_SLOW = "the disk did not keep up";

  private static final Logger LOG = LoggerFactory.getLogger("journal");
  private static final long CHUNK_WEIGHT = 1 << 20;

  /** An idle run still says that it is there. */
  private static final long IDLE_NS = 700 * Times.MILLISECOND;

  /**
   * What to record, and where.
   *
   * @param secrets those of a feed, by its name; it is called on another thread
   * @param bufferBytes how much may wait for the disk
   * @param monotonicNs a clock that is never set, which measures the age of segments
   */
  public record Plan(
      Path folder,
      JournalConfig config,
      long epoch,
      Function<String, List<Secret>> secrets,
      Disk disk,
      long bufferBytes,
      LongSupplier monotonicNs) {
    public Plan(
        Path folder, JournalConfig config, long epoch, Function<String, List<Secret>> secrets) {
      this(
          folder,
          config,
          epoch,
          secrets,
          Disk.REAL,
          Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 8),
          System::nanoTime);
    }
  }

  private final Hub hub;
  private final long bufferBytes;
  private final LongSupplier monotonicNs;
  private final long startedNs;
  private final JournalWriter writer;
  private final BlockingQueue<Chunk> queue = new LinkedBlockingQueue<>();
  private final AtomicLong waitingWeight = new AtomicLong();
  private final CompletableFuture<Boolean> closed = new CompletableFuture<>();
  private final LastSent lastSent = new LastSent();
  private Chunk chunk = new Chunk();
  private long latestNs;
  private long sealedNs;
  private long seq;
  private boolean ended;
  private boolean restricted;

  /** Of the chunk that is being written. The writer's thread owns it. */
  private boolean awaited;

  private volatile boolean dropping;
  private volatile long writtenNs;

  /**
   * Begins to record what the hub publishes.
   *
   * @param journal all that was recorded before, archives included
   * @param setup see {@link Input.Setup}
   * @throws NewerFormatException if a later release has written there
   */
  public Recorder(Plan plan, Journal journal, Hub hub, Map<String, String> setup, long nowNs) {
    this.hub = hub;
    latestNs = nowNs;
    bufferBytes = plan.bufferBytes();
    monotonicNs = plan.monotonicNs();
    startedNs = monotonicNs.getAsLong();
    Courtesy courtesy = new Courtesy(() -> awaited || !queue.isEmpty());
    writer = new JournalWriter(plan, journal, () -> dropping, courtesy, nowNs);
    add(new Input.Setup("", nowNs, setup), 0);
    hub.addListener(this::onEntry);
    Thread thread = new Thread(this::writeAll, "lonja-journal");
    thread.setDaemon(true);
    thread.start();
  }

  /** Any thread may call it. */
  public JournalHealth health() {
    JournalHealth written = writer.health();
    return dropping && written.fault() == null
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
    restricted = true;
  }

  @Override
  public void onLife(String feed, Map<String, String> stored, long nowNs) {
    lastSent.forget(feed);
    add(new Input.Life(feed, nowNs, stored), 0);
  }

  @Override
  public void onInput(String feed, FeedInput input, long nowNs) {
    int bytes = input instanceof FeedInput.Received received ? received.bytes().length : 0;
    add(
        input instanceof FeedInput.Reschedule
            ? new Input.Rescheduled(feed, nowNs)
            : new Input.Consumed(feed, nowNs, input),
        bytes);
  }

  @Override
  public void onReceived(String feed, int link, byte[] bytes, int length, long nowNs) {
    onInput(feed, new FeedInput.Received(link, Arrays.copyOf(bytes, length)), nowNs);
  }

  /** Call it just before the engine is given the new configuration's sources. */
  public void onReload(Map<String, String> setup, long nowNs) {
    add(new Input.Reload("", nowNs, setup), 0);
  }

  @Override
  public void onSent(String feed, int link, byte[] bytes, long nowNs) {
    Input.Sent sent = new Input.Sent(feed, nowNs, link, bytes);
    lastSent.add(sent);
    add(sent, bytes.length);
  }

  @Override
  public void onCrash(String feed, String fault, long nowNs) {
    add(new Input.Crash(feed, nowNs, fault), 0);
  }

  @Override
  public void onCall(Call call, String feed, long nowNs) {
    add(new Input.Call(feed, nowNs, call), 0);
  }

  /** Writes what has gathered. See {@link #sync} for the time. */
  public void tick(long nowNs) {
    if (chunk.weight > 0 || nowNs - sealedNs >= IDLE_NS) {
      sealAt(nowNs, false);
    }
  }

  /**
   * Has everything so far written. The result completes when it has been, or could not be.
   *
   * @param nowNs a time such that all that was received before it has been published
   */
  public CompletableFuture<Boolean> sync(long nowNs) {
    return sealAt(nowNs, true).done;
  }

  /** The time up to which the writer has dealt with everything. Any thread may call it. */
  public long writtenNs() {
    return writtenNs;
  }

  /** About how much memory waits for the disk. */
  public long waitingBytes() {
    return waitingWeight.get();
  }

  /** Ends the recording. */
  public void close(long nowNs) {
    sealAt(nowNs, true);
    if (!ended) {
      ended = true;
      Chunk end = new Chunk();
      end.last = true;
      queue.add(end);
    }
  }

  /** Says whether the last segment was closed in that time. */
  public boolean awaitClosed(Duration patience) {
    return closed.copy().completeOnTimeout(false, patience.toNanos(), TimeUnit.NANOSECONDS).join();
  }

  private void onEntry(Entry entry) {
    seq = entry.seq();
    chunk.entries.add(entry);
    latestNs = Math.max(latestNs, entry.receivedNs());
    grow(Chunk.weightOf(entry));
  }

  private void add(Input input, int bytes) {
    chunk.inputs.add(input);
    grow(Chunk.INPUT_WEIGHT + bytes);
  }

  private void grow(int weight) {
    chunk.weight += weight;
    if (chunk.weight >= CHUNK_WEIGHT) {
      seal();
    }
  }

  private Chunk sealAt(long nowNs, boolean isAwaited) {
    latestNs = Math.max(latestNs, nowNs);
    if (dropping && waitingWeight.get() == 0) {
      dropping = false;
      chunk = new Chunk();
      chunk.stateAfterLoss = hub.state();
      chunk.lastSent = lastSent.copy();
    }
    Chunk sealed = chunk;
    sealed.awaited = isAwaited;
    seal();
    return sealed;
  }

  private void seal() {
    Chunk sealed = chunk;
    chunk = new Chunk();
    sealedNs = latestNs;
    sealed.untilNs = latestNs;
    sealed.seq = seq;
    sealed.runningNs = monotonicNs.getAsLong() - startedNs;
    sealed.restricted = restricted;
    if (!dropping && waitingWeight.get() > bufferBytes) {
      dropping = true;
      LOG.error("not recording: {}. Live data goes on.", TOO_SLOW);
    }
    if (dropping || ended) {
      sealed.done.complete(false);
    } else {
      waitingWeight.addAndGet(costOf(sealed));
      queue.add(sealed);
    }
  }

  private void writeAll() {
    try (writer) {
      for (Chunk next = queue.take(); !next.last; next = queue.take()) {
        awaited = next.awaited;
        writer.write(next);
        waitingWeight.addAndGet(-costOf(next));
        writtenNs = next.untilNs;
        next.done.complete(true);
      }
      if (dropping) {
        writer.onDropped();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      closed.complete(true);
    }
  }

  /** Even an empty chunk takes memory. */
  private static long costOf(Chunk chunk) {
    return chunk.weight + Chunk.ENTRY_WEIGHT;
  }
}
