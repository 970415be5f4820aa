package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.MalformedException;
import dev.lonja.internal.journal.Checkpoints.Checkpoint;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What is known of one file of the journal, which may still be growing. Thread-safe. */
final class Segment {
  static final int FORMAT = 2;
  static final int PREAMBLE_BYTES = 16;

  private static final Logger LOG = LoggerFactory.getLogger("journal");
  private static final long MAGIC = ByteBuffer.wrap("LONJAJNL".getBytes(US_ASCII)).getLong();

  final String name;
  final Path path;

  private final Checkpoints checkpoints = new Checkpoints();
  private final Map<Long, Hole> damage = new TreeMap<>();
  private @Nullable Opening opening;
  private @Nullable FileTime modified;
  private int format;
  private long untilNs;
  private long runningNs;
  private long size;
  private long scannedTo;
  private long checkedTo = PREAMBLE_BYTES;
  private long checkedUntilNs;
  private boolean closed;

  Segment(Path path) {
    this.path = path;
    name = String.valueOf(path.getFileName());
    untilNs = SegmentName.timeNs(name);
  }

  static ByteBuffer preamble(int format) {
    ByteBuffer bytes = ByteBuffer.allocate(PREAMBLE_BYTES).putLong(MAGIC).putInt(format);
    return bytes.putInt(Block.checksum(bytes, 0, bytes.position())).flip();
  }

  /**
   * Learns what has been added since the last call.
   *
   * @return false if the file has been replaced: by its compacted form, or by a backup
   * @throws NewerFormatException if this release cannot read it
   */
  synchronized boolean refresh(BasicFileAttributes now) {
    long sizeNow = now.size();
    if (sizeNow < size
        || (sizeNow == size && size > 0 && !now.lastModifiedTime().equals(modified))) {
      return false;
    }
    modified = now.lastModifiedTime();
    if (sizeNow > size || scannedTo == 0) {
      size = sizeNow;
      try (FileChannel file = open()) {
        if (opening == null) {
          begin(file);
        }
        scan(file);
      } catch (NoSuchFileException e) {
        return false;
      } catch (IOException | MalformedException | IllegalArgumentException e) {
        noteDamage(scannedTo, untilNs, e);
      }
    }
    return true;
  }

  /**
   * Opens the file. It throws {@link NoSuchFileException} if it has gone, or has been replaced by
   * its other form: compacted, or as it was first written.
   */
  synchronized FileChannel open() throws IOException {
    FileChannel file = FileChannel.open(path);
    if (opening != null && format != 1 && hasOtherOpening(file)) {
      file.close();
      throw new NoSuchFileException(path.toString());
    }
    return file;
  }

  synchronized int format() {
    return format;
  }

  /** Null if the file's beginning is damaged. */
  synchronized @Nullable Opening opening() {
    return opening;
  }

  synchronized long startNs() {
    return opening != null ? opening.startNs() : SegmentName.timeNs(name);
  }

  synchronized long untilNs() {
    return untilNs;
  }

  /** The running time from the end of the segment before to its own end; 0 if it is not known. */
  synchronized long runningNs() {
    return runningNs;
  }

  synchronized long size() {
    return size;
  }

  synchronized List<Checkpoint> checkpoints() {
    return checkpoints.all();
  }

  synchronized List<Hole> damage() {
    return List.copyOf(damage.values());
  }

  synchronized @Nullable Checkpoint checkpointAfter(long offset) {
    return checkpoints().stream()
        .filter(checkpoint -> checkpoint.offset() > offset)
        .findFirst()
        .orElse(null);
  }

  /** Notes that a block cannot be read, which loses all up to the next checkpoint, and says so. */
  synchronized String noteDamage(long offset, long fromNs, Exception why) {
    Checkpoint next = checkpointAfter(offset);
    String reason = name + " is damaged: " + why.getMessage();
    Hole hole = Hole.lost(fromNs, next != null ? next.timeNs() : untilNs, reason);
    if (damage.putIfAbsent(offset, hole) == null) {
      LOG.warn("{} is damaged, and part of it is lost: {}", path, why.getMessage());
    }
    return reason;
  }

  /**
   * Whether a checkpoint is undamaged, as far as can be told now. If it is not, a reader needs an
   * earlier one.
   */
  boolean canBeginAt(Checkpoint checkpoint) {
    try (FileChannel file = open()) {
      Block part = null;
      do {
        part = Block.at(file, format(), part == null ? checkpoint.offset() : part.end());
        if (part != null) {
          part.check();
        }
      } while (part != null && part.kind == Block.STATE_PART);
      return part != null;
    } catch (NoSuchFileException e) {
      // A walk finds a segment that has been moved or compacted.
      return true;
    } catch (IOException | MalformedException e) {
      return false;
    }
  }

  /** Goes over the checksums that have not been gone over yet. */
  synchronized void check() {
    try (FileChannel file = open()) {
      while (opening != null && checkNext(file)) {
        checkedUntilNs = Math.max(checkedUntilNs, opening.startNs());
      }
    } catch (IOException e) {
      LOG.debug("{} could not be checked", path, e);
    }
  }

  private boolean checkNext(FileChannel file) {
    try {
      Block block = Block.at(file, format, checkedTo);
      if (block == null || block.kind == Block.INDEX) {
        return false;
      }
      block.check();
      checkedTo = block.end();
      checkedUntilNs = block.untilNs();
      return true;
    } catch (IOException | MalformedException e) {
      noteDamage(checkedTo, checkedUntilNs, e);
      Checkpoint next = checkpointAfter(checkedTo);
      checkedTo = next != null ? next.offset() : checkedTo;
      checkedUntilNs = next != null ? next.timeNs() : checkedUntilNs;
      return next != null;
    }
  }

  private void begin(FileChannel file) throws IOException {
    ByteBuffer preamble = ByteBuffer.wrap(Block.read(file, 0, PREAMBLE_BYTES));
    format = preamble.getInt(Long.BYTES);
    if (!preamble.equals(preamble(format))) {
      throw new MalformedException("it does not begin as a segment does");
    }
    if (format < 1 || format > FORMAT) {
      throw new NewerFormatException(path, format);
    }
    Block first = Block.at(file, format, PREAMBLE_BYTES);
    if (first == null || first.kind != Block.OPENING) {
      throw new MalformedException("its first block is missing");
    }
    opening = Opening.read(first.open(0), format);
    untilNs = opening.startNs();
    scannedTo = first.end();
    // An earlier try may have met the file while it was being copied.
    damage.clear();
    readIndex(file);
  }

  /** A segment that was not closed has none, and one that is damaged is done without. */
  private void readIndex(FileChannel file) throws IOException {
    long offset = ByteBuffer.wrap(Block.read(file, file.size() - Long.BYTES, Long.BYTES)).getLong();
    try {
      Block index = offset >= scannedTo && offset < size ? Block.at(file, format, offset) : null;
      if (index != null && index.kind == Block.INDEX) {
        checkpoints.read(index.open(0));
        untilNs = index.untilNs();
        closed = true;
        readRunningTime(index);
      }
    } catch (MalformedException e) {
      LOG.debug("{} has no index: {}", path, e.getMessage());
    }
  }

  private void scan(FileChannel file) throws IOException {
    for (Block block; !closed && (block = Block.at(file, format, scannedTo)) != null; ) {
      checkpoints.note(block.kind, block.offset, block.extent);
      untilNs = block.untilNs();
      scannedTo = block.end();
      closed = block.kind == Block.INDEX;
      if (closed) {
        readRunningTime(block);
      }
    }
  }

  private void readRunningTime(Block index) throws IOException {
    try {
      ByteReader section = index.open(1);
      runningNs = section.hasMore() ? section.unsigned() : 0;
    } catch (MalformedException e) {
      LOG.debug("{} does not say how long it ran: {}", path, e.getMessage());
    }
  }

  /** Damage is left for the caller to meet. */
  private boolean hasOtherOpening(FileChannel file) {
    try {
      Block first = Block.at(file, FORMAT, PREAMBLE_BYTES);
      return first != null && !Opening.read(first.open(0), FORMAT).equals(opening);
    } catch (IOException | MalformedException | IllegalArgumentException e) {
      return false;
    }
  }
}
