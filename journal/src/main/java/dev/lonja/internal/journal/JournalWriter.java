package dev.lonja.internal.journal;

import dev.lonja.internal.codec.BlockEncoder;
import dev.lonja.internal.codec.ByteWriter;
import dev.lonja.internal.model.Times;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns blocks into segments. When the disk fails it drops the blocks, and tries each second to
 * begin a new segment. The journal's thread owns it, unless a method says otherwise.
 */
final class JournalWriter {
  private static final Logger LOG = LoggerFactory.getLogger("journal");
  private static final long RETRY_NS = Times.SECOND;
  private static final long FORCE_NS = Times.SECOND;

  final Compactor compactor;

  private final Recorder.Plan plan;
  private final Path folder;
  private final int run;
  private final BlockEncoder encoder;
  private final Runnable pause;
  private final DiskSpace space;
  private final Retention retention;
  private final LossMark mark;
  private final BlockPacker packer = new BlockPacker(UnaryOperator.identity());

  /** Waiting for the device is apart, so that it holds no write back. */
  private final ExecutorService forcer =
      Executors.newSingleThreadExecutor(new DefaultThreadFactory("lonja-journal-sync", true));

  private @Nullable SegmentWriter segment;
  private Opening.Discontinuity discontinuity;
  private String previous = "";
  private long previousUntilNs;
  private String loss = "";

  // The run's length by the monotonic clock: so far, and when each of these things last happened.
  private long runningNs;
  private long begunAtNs;
  private long leftAtNs;
  private long forcedAtNs = -FORCE_NS;
  private long retryNs;

  private boolean unforced;
  private CompletableFuture<?> forcing = CompletableFuture.completedFuture(true);
  private long writtenBytes;
  private long events;
  private long holes;
  private boolean filling;
  private boolean ending;
  private volatile boolean restricted;
  private volatile JournalHealth health = new JournalHealth(0, 0, 0, null, false);

  /**
   * A writer that takes the events of each block, and the state of each checkpoint, from an
   * encoder.
   *
   * @param pause is called between the small pieces of a checkpoint
   */
  JournalWriter(
      Recorder.Plan plan, Journal journal, int run, BlockEncoder encoder, Runnable pause) {
    this.plan = plan;
    this.run = run;
    this.encoder = encoder;
    this.pause = pause;
    folder = plan.folder();
    restricted = plan.restricted();
    space = new DiskSpace(folder, plan.config(), plan.disk());
    retention = new Retention(folder, plan.config());
    compactor = new Compactor(folder, plan.disk(), retention, space);
    mark = new LossMark(folder);
    discontinuity =
        mark.stands() ? Opening.Discontinuity.LOSS_THEN_RESTART : Opening.Discontinuity.RESTART;
    for (Segment earlier : journal.segments()) {
      previous = earlier.name;
      previousUntilNs = earlier.untilNs();
    }
  }

  /** Any thread may call it. */
  JournalHealth health() {
    return health;
  }

  /** Has the next block end an unrestricted segment. Any thread may call it. */
  void restrict() {
    restricted = true;
  }

  /** Says that the next block is the last, so that no checkpoint is worth writing after it. */
  void expectEnd() {
    ending = true;
  }

  /** Writes a block, and after the block a checkpoint or a new segment if one is due. */
  void append(ByteWriter inputs, int count, long untilNs, long seq, long nowRunningNs) {
    runningNs = nowRunningNs;
    try {
      SegmentWriter open = segment;
      if (open != null) {
        space.requireRoom(false);
        open.append(inputs, count, untilNs, seq);
        events += count;
        unforced |= count > 0 || inputs.length() > 0;
        if (!ending || open.restricted != restricted) {
          goOn(open);
        }
      }
      if (segment == null && runningNs >= retryNs) {
        beginSegment(untilNs, seq);
      }
    } catch (DiskSpace.NoRoomException e) {
      retryNs = runningNs + RETRY_NS;
      lose(String.valueOf(e.getMessage()));
    } catch (IOException | RuntimeException e) {
      retryNs = runningNs + RETRY_NS;
      // An index would hide that the file may end within a block.
      leaveSegment();
      lose("the journal could not be written (" + e + ")");
    }
    report();
  }

  void checkSpace() {
    long openBytes = segment == null ? 0 : segment.size();
    filling =
        space.check(
            retention.sealedBytes() + openBytes,
            compactor.expectedBytes(writtenBytes, openBytes),
            runningNs);
    report();
  }

  /** Ends the segment, because what follows it will be missing. */
  void lose(String why) {
    mark.set(true);
    finishSegment();
    if (loss.isEmpty()) {
      holes++;
      loss = why;
      LOG.error("not recording in {}: {}. Live data goes on.", folder, why);
    }
    discontinuity = Opening.Discontinuity.LOSS;
    report();
  }

  /** Returns when the last segment is safe from a loss of power. */
  void close() {
    finishSegment();
    compactor.stop();
    CompletableFuture.runAsync(forcer::shutdown, forcer).join();
  }

  private void goOn(SegmentWriter open) throws IOException {
    if (open.bytesAfterFirstState() >= plan.config().segmentBytes()
        || runningNs - begunAtNs >= plan.config().segmentNs()
        || open.restricted != restricted) {
      finishSegment();
      return;
    }
    if (unforced && runningNs - forcedAtNs >= FORCE_NS && forcing.isDone()) {
      unforced = false;
      forcedAtNs = runningNs;
      forcing = CompletableFuture.runAsync(open::force, forcer);
    }
    open.checkpointIfDue();
  }

  private void beginSegment(long untilNs, long seq) throws IOException {
    encoder.beginState(seq);
    retention.prune(runningNs - leftAtNs);
    Files.createDirectories(folder);
    space.requireRoom(!loss.isEmpty());
    Opening opening =
        new Opening(
            plan.epoch(),
            untilNs,
            discontinuity,
            previous,
            previousUntilNs,
            loss,
            restricted,
            run,
            false);
    SegmentWriter next = new SegmentWriter(plan, opening, seq, packer, encoder, pause);
    if (!loss.isEmpty()) {
      LOG.warn("recording again in {}, after a hole: {}", next.name, loss);
    }
    loss = "";
    mark.set(false);
    discontinuity = Opening.Discontinuity.NOTHING;
    segment = next;
    begunAtNs = runningNs;
    compactor.onSealedBefore(next.name);
  }

  /** A segment reads without its index, so a failure here loses nothing. */
  private void finishSegment() {
    try {
      if (segment != null) {
        segment.finish(runningNs - leftAtNs);
      }
    } catch (IOException e) {
      LOG.debug("a segment is left without its index", e);
    }
    leaveSegment();
  }

  private void leaveSegment() {
    SegmentWriter left = segment;
    if (left != null) {
      segment = null;
      previous = left.name;
      previousUntilNs = left.untilNs();
      retention.onSealed(left.size());
      writtenBytes += left.size();
      leftAtNs = runningNs;
      forcer.execute(left::force);
      forcer.execute(left::close);
    }
  }

  private void report() {
    long bytes = retention.sealedBytes() + (segment == null ? 0 : segment.size());
    health = new JournalHealth(bytes, events, holes, loss.isEmpty() ? null : loss, filling);
  }
}
