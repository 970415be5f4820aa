package dev.lonja.internal.journal;

import static java.util.Objects.requireNonNull;

import com.github.luben.zstd.EndDirective;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.ByteWriter;
import dev.lonja.internal.codec.MalformedException;
import dev.lonja.internal.model.Times;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Joins the small blocks of sealed segments, and compresses them. A section goes on where the same
 * section of the block before ended, so joining decodes nothing. Each file is written as a draft,
 * forced to the device, and then renamed over its original: a reader or a crash finds one or the
 * other.
 */
public final class Compactor {
  private static final Logger LOG = LoggerFactory.getLogger("journal");
  private static final String DRAFT = "compacting";
  private static final int LEVEL = 3;
  private static final int USUAL_RATIO = 4;
  private static final int JOINED_BYTES = 512 << 10;

  /** A rerun holds the inputs of one block of events in memory. */
  private static final int JOINED_INPUT_BYTES = 8 << 20;

  /** How much is compressed without a rest: about 0.2 ms of work. */
  private static final int PIECE_BYTES = 32 << 10;

  // How many times as long as its work the compactor rests, while the feeds are quiet or busy.
  private static final int QUIET_REST = 9;
  private static final int BUSY_REST = 99;
  private static final long LONGEST_REST_NS = 50 * Times.MILLISECOND;

  private final Path folder;
  private final Disk disk;
  private final Retention retention;
  private final DiskSpace space;
  private final AtomicLong savedBytes = new AtomicLong();
  private final Thread thread = new Thread(this::work, "lonja-journal-compact");

  private BooleanSupplier feedsAreBusy = () -> false;
  private long workingSinceNs;
  private volatile String firstOfRun = "";
  private volatile String firstUnsealed = "";
  private volatile boolean stopped;

  Compactor(Path folder, Disk disk, Retention retention, DiskSpace space) {
    this.folder = folder;
    this.disk = disk;
    this.retention = retention;
    this.space = space;
  }

  /** Compacts every segment of a folder at full speed. No server may be writing there. */
  public static void compactAll(Path folder) throws IOException {
    Retention retention = new Retention(folder, JournalConfig.DEFAULT);
    Compactor compactor =
        new Compactor(
            folder, Disk.REAL, retention, new DiskSpace(folder, JournalConfig.DEFAULT, Disk.REAL));
    for (Segment segment : retention.own.segments()) {
      if (needsWork(segment)) {
        compactor.compact(segment);
      }
    }
  }

  void start(BooleanSupplier busy) {
    feedsAreBusy = busy;
    thread.setDaemon(true);
    thread.start();
  }

  /** Says that the segments with an earlier name will not be written any more. */
  void onSealedBefore(String name) {
    if (firstOfRun.isEmpty()) {
      firstOfRun = name;
    }
    firstUnsealed = name;
    LockSupport.unpark(thread);
  }

  /** About how much disk this run's segments will take, given their sizes as they were written. */
  long expectedBytes(long sealedBytes, long openBytes) {
    return sealedBytes
        - savedBytes.get()
        + (thread.isAlive() ? openBytes / USUAL_RATIO : openBytes);
  }

  /** Abandons the draft in hand, and returns when the compactor changes no more files. */
  void stop() {
    stopped = true;
    LockSupport.unpark(thread);
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void work() {
    for (String done = ""; !stopped; ) {
      String before = firstUnsealed;
      if (before.equals(done)) {
        LockSupport.park();
      } else {
        done = before;
        compactBefore(before);
      }
    }
  }

  /** The newest go first, because retention may soon delete the oldest. */
  private void compactBefore(String name) {
    try {
      Files.deleteIfExists(folder.resolve(DRAFT));
      List<Segment> all = retention.own.segments();
      for (int i = all.size() - 1; i >= 0; i--) {
        Segment segment = all.get(i);
        if (segment.name.compareTo(name) < 0 && needsWork(segment)) {
          compactOrPassOver(segment);
        }
      }
    } catch (CancellationException | DiskSpace.NoRoomException e) {
      LOG.debug("compaction is put off", e);
    } catch (IOException | RuntimeException | LinkageError e) {
      LOG.warn("the segments in {} stay uncompacted for now: {}", folder, e.toString());
    }
  }

  private void compactOrPassOver(Segment segment) throws IOException {
    try {
      compact(segment);
    } catch (NoSuchFileException e) {
      LOG.debug("{} was moved or deleted meanwhile", segment.path, e);
    } catch (MalformedException e) {
      segment.check();
    }
  }

  private static boolean needsWork(Segment segment) {
    Opening opening = segment.opening();
    return opening != null && !opening.compacted() && segment.damage().isEmpty();
  }

  /** The opening says that both files are done, so the file of events goes last. */
  private void compact(Segment segment) throws IOException {
    try (ZstdCompressCtx zstd = new ZstdCompressCtx()) {
      BlockPacker packer = new BlockPacker(new Compressor(zstd)::compress);
      Path inputs = folder.resolve(SegmentName.ofInputs(segment.name));
      try {
        rewrite(inputs, null, packer);
      } catch (NoSuchFileException | MalformedException e) {
        LOG.debug("{} is left as it is", inputs, e);
      }
      rewrite(segment.path, segment, packer);
    }
  }

  /** The segment is null for a file of inputs. */
  private void rewrite(Path original, @Nullable Segment segment, BlockPacker packer)
      throws IOException {
    Path draft = folder.resolve(DRAFT);
    try {
      try (FileChannel from = segment == null ? FileChannel.open(original) : segment.open();
          BlockFile to = new BlockFile(draft, disk, packer, () -> {})) {
        copyBlocks(from, to, segment);
        to.force();
      }
      long saved = retention.replace(original, draft);
      if (SegmentName.ofEvents(String.valueOf(original.getFileName())).compareTo(firstOfRun) >= 0) {
        savedBytes.addAndGet(saved);
      }
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private void copyBlocks(FileChannel from, BlockFile to, @Nullable Segment segment)
      throws IOException {
    ByteWriter[] sections = new ByteWriter[Block.MAX_SECTIONS];
    Arrays.setAll(sections, unused -> new ByteWriter());
    workingSinceNs = System.nanoTime();
    long joinedBytes = 0;
    Block block = Block.at(from, Segment.FORMAT, Segment.PREAMBLE_BYTES);
    while (block != null && block.kind != Block.INDEX) {
      for (int i = 0; i < sections.length; i++) {
        ByteReader section = block.open(i);
        joinedBytes += section.remaining();
        section.copyTo(sections[i], section.remaining());
      }
      if (segment != null && block.kind == Block.OPENING) {
        sections[0] = requireNonNull(segment.opening()).asCompacted().write();
      }
      Block next = Block.at(from, Segment.FORMAT, block.end());
      if (next == null
          || block.kind != Block.DATA
          || next.kind != Block.DATA
          || joinedBytes >= JOINED_BYTES
          || block.extent.inputBytes() - to.extent().inputBytes() >= JOINED_INPUT_BYTES) {
        space.requireRoom(true);
        to.append(block.kind, block.extent, sections);
        Arrays.stream(sections).forEach(ByteWriter::clear);
        joinedBytes = 0;
      }
      block = next;
      rest();
    }
    if (segment != null) {
      to.appendIndex(segment.runningNs());
    }
  }

  /** Leaves the cores to the live path for most of the time. */
  private void rest() {
    if (stopped) {
      throw new CancellationException();
    }
    if (thread.equals(Thread.currentThread())) {
      long workedNs = System.nanoTime() - workingSinceNs;
      LockSupport.parkNanos(
          Math.min(
              LONGEST_REST_NS, workedNs * (feedsAreBusy.getAsBoolean() ? BUSY_REST : QUIET_REST)));
      workingSinceNs = System.nanoTime();
    }
  }

  /** Makes one Zstandard frame of each section, in pieces. */
  private final class Compressor {
    private final ZstdCompressCtx zstd;
    private final ByteBuffer piece = ByteBuffer.allocateDirect(PIECE_BYTES);
    private final ByteBuffer packed =
        ByteBuffer.allocateDirect((int) Zstd.compressBound(PIECE_BYTES));
    private final ByteWriter frame = new ByteWriter();

    Compressor(ZstdCompressCtx zstd) {
      this.zstd = zstd;
    }

    ByteWriter compress(ByteWriter section) {
      frame.clear();
      zstd.reset();
      zstd.setLevel(LEVEL).setPledgedSrcSize(section.length());
      for (int left = section.length(); left > 0; left -= PIECE_BYTES) {
        piece
            .clear()
            .put(section.array(), section.length() - left, Math.min(left, PIECE_BYTES))
            .flip();
        EndDirective then = left > PIECE_BYTES ? EndDirective.FLUSH : EndDirective.END;
        for (boolean done = false; !done; ) {
          done = zstd.compressDirectByteBufferStream(packed.clear(), piece, then);
          int at = frame.length();
          packed.get(0, frame.resize(at + packed.position()), at, packed.position());
        }
        rest();
      }
      return frame.length() < section.length() ? frame : section;
    }
  }
}
