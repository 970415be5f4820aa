package dev.lonja.internal.journal;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Times;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns chunks into segments. When the disk fails it goes on following the state, and tries each
 * second to begin a new segment. One thread owns it.
 */
final class JournalWriter implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("journal");
  private static final long RETRY_NS = Times.SECOND;
  private static final long FORCE_NS = Times.SECOND;

  private final Path folder;
  private final JournalConfig config;
  private final long epoch;
  private final Disk disk;
  private final DiskSpace space;
  private final PasswordRedactor blanker;
  private final Journal own;
  private final LossMark mark;

  /** Whether chunks that come after those still to be written are being dropped. */
  private final BooleanSupplier dropping;

  private final Courtesy courtesy;
  private final BlockPacker packer;

  /** Waiting for the device is apart, so that it holds no write back. */
  private final ExecutorService forcer =
      Executors.newSingleThreadExecutor(new DefaultThreadFactory("lonja-journal-sync", true));

  private StateTable state = new StateTable();
  private @Nullable SegmentWriter segment;
  private Opening.Seam seam;
  private String previous = "";
  private long previousUntilNs;
  private String loss = "";
  private long untilNs;
  private long seq;

  /** The run's length by the monotonic clock: so far, and when it last began and left a segment. */
  private long runningNs;

  private long begunAtNs;
  private long leftAtNs;
  private long retryNs;
  private long forcedNs;
  private boolean unforced;
  private CompletableFuture<?> forcing = CompletableFuture.completedFuture(true);
  private long closedBytes;
  private long writtenBytes;
  private long events;
  private long holes;
  private volatile JournalHealth health = new JournalHealth(0, 0, 0, null, false);

  JournalWriter(
      Recorder.Plan plan,
      Journal journal,
      BooleanSupplier dropping,
      Courtesy courtesy,
      long nowNs) {
    this.dropping = dropping;
    this.courtesy = courtesy;
    packer = new BlockPacker(courtesy);
    folder = plan.folder();
    config = plan.config();
    epoch = plan.epoch();
    disk = plan.disk();
    space = new DiskSpace(folder, config, disk);
    blanker = new PasswordRedactor(plan.secrets());
    own = new Journal(List.of(folder));
    mark = new LossMark(folder);
    seam = mark.stands() ? Opening.Seam.LOSS : Opening.Seam.RESTART;
    untilNs = nowNs;
    for (Segment earlier : journal.segments()) {
      previous = earlier.name;
      previousUntilNs = earlier.untilNs();
    }
  }

  /** Any thread may call it. */
  JournalHealth health() {
    return health;
  }

  void write(Chunk chunk) {
    markIfDropping();
    if (chunk.stateAfterLoss != null) {
      restartFrom(chunk, chunk.stateAfterLoss);
    }
    for (int i = 0; i < chunk.inputs.size(); i++) {
      chunk.inputs.set(i, blanker.blank(chunk.inputs.get(i)));
      courtesy.step();
    }
    try {
      if (segment != null || runningNs >= retryNs) {
        append(chunk);
        loss = "";
      }
    } catch (DiskSpace.NoRoomException e) {
      retryNs = chunk.runningNs + RETRY_NS;
      finishSegment();
      lose(String.valueOf(e.getMessage()));
    } catch (IOException | RuntimeException e) {
      retryNs = chunk.runningNs + RETRY_NS;
      lose("the journal could not be written (" + e + ")");
    }
    markIfDropping();
    for (Entry entry : chunk.entries) {
      state.apply(entry);
      courtesy.step();
    }
    untilNs = chunk.untilNs;
    seq = chunk.seq;
    runningNs = chunk.runningNs;
    long openBytes = segment == null ? 0 : segment.size();
    long bytes = closedBytes + openBytes;
    boolean filling = space.check(bytes, writtenBytes + openBytes, runningNs);
    health = new JournalHealth(bytes, events, holes, loss.isEmpty() ? null : loss, filling);
  }

  /** Chunks were dropped, because it did not keep up. */
  void onDropped() {
    finishSegment();
    lose(Recorder.TOO_SLOW);
  }

  @Override
  public void close() {
    finishSegment();
    forcer.shutdown();
    packer.close();
  }

  /** The run may end before the backlog is written. */
  private void markIfDropping() {
    if (dropping.getAsBoolean()) {
      mark.set(true);
    }
  }

  private void restartFrom(Chunk chunk, List<Entry> whole) {
    onDropped();
    blanker.onLoss(chunk.lastSent);
    state = new StateTable();
    whole.forEach(state::apply);
    untilNs = chunk.untilNs;
    seq = chunk.seq;
  }

  private void append(Chunk chunk) throws IOException {
    if (segment != null
        && (segment.bytesAfterFirstState() >= config.segmentBytes()
            || runningNs - begunAtNs >= config.segmentNs()
            || segment.restricted != chunk.restricted)) {
      finishSegment();
    }
    SegmentWriter open = segment != null ? segment : beginSegment(chunk.restricted);
    space.requireRoom(false);
    if (open.needsChapter(state)) {
      open.beginChapter(state);
    }
    open.append(chunk);
    events += chunk.entries.size();
    unforced |= chunk.weight > 0;
    if (unforced && chunk.untilNs - forcedNs >= FORCE_NS && forcing.isDone()) {
      unforced = false;
      forcedNs = chunk.untilNs;
      forcing = CompletableFuture.runAsync(() -> force(open), forcer);
    }
  }

  private SegmentWriter beginSegment(boolean restricted) throws IOException {
    closedBytes = Retention.prune(config, own.segments(), runningNs - leftAtNs);
    Files.createDirectories(folder);
    space.requireRoom(!loss.isEmpty());
    String cause = loss.isEmpty() && seam == Opening.Seam.LOSS ? LossMark.REASON : loss;
    Opening opening =
        new Opening(epoch, untilNs, seam, previous, previousUntilNs, cause, restricted);
    SegmentWriter next = new SegmentWriter(folder, opening, disk, packer, courtesy);
    try {
      next.begin(opening, state, seq);
    } catch (IOException | RuntimeException e) {
      next.close();
      throw e;
    }
    if (!loss.isEmpty()) {
      LOG.warn("recording again in {}, after a hole: {}", next.name, loss);
    }
    loss = "";
    mark.set(dropping.getAsBoolean());
    seam = Opening.Seam.NOTHING;
    segment = next;
    begunAtNs = runningNs;
    return next;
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
      closedBytes += left.size();
      writtenBytes += left.size();
      leftAtNs = runningNs;
      try {
        left.close();
      } catch (IOException e) {
        LOG.debug("{} did not close", left.name, e);
      }
    }
  }

  private void lose(String why) {
    leaveSegment();
    mark.set(true);
    if (loss.isEmpty()) {
      holes++;
      loss = why;
      if (!why.equals(Recorder.TOO_SLOW)) {
        LOG.error("not recording in {}: {}. Live data goes on.", folder, why);
      }
    }
    seam = Opening.Seam.LOSS;
  }

  private static void force(SegmentWriter open) {
    try {
      open.force();
    } catch (ClosedChannelException e) {
      LOG.debug("{} was closed meanwhile", open.name, e);
    } catch (IOException e) {
      LOG.warn("{} could not be forced to the device: {}", open.name, e.toString());
    }
  }
}
