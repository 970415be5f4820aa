package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.MalformedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What is known of one file of the journal, which may still be growing. Thread-safe. */
final class Segment {
  static final int VERSION = 1;
  static final int PREAMBLE_BYTES = 16;

  private static final Logger LOG = LoggerFactory.getLogger("journal");
  private static final long MAGIC = ByteBuffer.wrap("LONJAJNL".getBytes(US_ASCII)).getLong();

  final String name;
  final Path path;

  private final List<Checkpoint> chapters = new ArrayList<>();
  private final Map<Long, Hole> damage = new TreeMap<>();
  private @Nullable Opening opening;
  private @Nullable FileTime modified;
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

  static ByteBuffer preamble(int version) {
    ByteBuffer bytes = ByteBuffer.allocate(PREAMBLE_BYTES).putLong(MAGIC).putInt(version);
    return bytes.putInt(Block.checksum(bytes.array(), 0, bytes.position())).flip();
  }

  /**
   * Learns what has been added since the last call.
   *
   * @return false if the file has been replaced, as a damaged one may be by its backup
   * @throws NewerFormatException if this release cannot read it
   */
  synchronized boolean refresh(BasicFileAttributes now) throws NoSuchFileException {
    long sizeNow = now.size();
    if (sizeNow < size
        || (sizeNow == size && size > 0 && !now.lastModifiedTime().equals(modified))) {
      return false;
    }
    modified = now.lastModifiedTime();
    if (sizeNow > size || scannedTo == 0) {
      size = sizeNow;
      try (FileChannel file = FileChannel.open(path)) {
        if (opening == null) {
          open(file);
        }
        scan(file);
      } catch (NoSuchFileException e) {
        throw e;
      } catch (IOException | MalformedException | IllegalArgumentException e) {
        noteDamage(scannedTo, untilNs, e);
      }
    }
    return true;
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

  synchronized List<Checkpoint> chapters() {
    return List.copyOf(chapters);
  }

  synchronized List<Hole> damage() {
    return List.copyOf(damage.values());
  }

  synchronized @Nullable Checkpoint chapterAfter(long offset) {
    return chapters.stream().filter(chapter -> chapter.offset() > offset).findFirst().orElse(null);
  }

  /** Notes that a block cannot be read, which loses the rest of its chapter, and says so. */
  synchronized String noteDamage(long offset, long fromNs, Exception why) {
    Checkpoint next = chapterAfter(offset);
    String reason = name + " is damaged: " + why.getMessage();
    Hole hole = new Hole(fromNs, next != null ? next.timeNs() : untilNs, reason, true);
    if (damage.putIfAbsent(offset, hole) == null) {
      LOG.warn("{} is damaged, and part of it is lost: {}", path, why.getMessage());
    }
    return reason;
  }

  /** Whether a chapter's state is undamaged. If it is not, a reader needs an earlier one. */
  boolean canBeginAt(Checkpoint chapter) {
    try (FileChannel file = FileChannel.open(path)) {
      Block state = Block.at(file, chapter.offset());
      if (state != null) {
        state.check(file);
      }
      return state != null;
    } catch (IOException | MalformedException e) {
      return false;
    }
  }

  /** Goes over the checksums that have not been gone over yet. */
  synchronized void check() {
    try (FileChannel file = FileChannel.open(path)) {
      while (opening != null && checkNext(file)) {
        checkedUntilNs = Math.max(checkedUntilNs, opening.startNs());
      }
    } catch (IOException e) {
      LOG.debug("{} could not be checked", path, e);
    }
  }

  private boolean checkNext(FileChannel file) {
    try {
      Block block = Block.at(file, checkedTo);
      if (block == null || block.kind() == Block.INDEX) {
        return false;
      }
      block.check(file);
      checkedTo = block.end();
      checkedUntilNs = block.untilNs();
      return true;
    } catch (IOException | MalformedException e) {
      noteDamage(checkedTo, checkedUntilNs, e);
      Checkpoint next = chapterAfter(checkedTo);
      checkedTo = next != null ? next.offset() : checkedTo;
      checkedUntilNs = next != null ? next.timeNs() : checkedUntilNs;
      return next != null;
    }
  }

  private void open(FileChannel file) throws IOException {
    ByteBuffer preamble = ByteBuffer.wrap(Block.read(file, 0, PREAMBLE_BYTES));
    int version = preamble.getInt(Long.BYTES);
    if (!preamble.equals(preamble(version))) {
      throw new MalformedException("it does not begin as a segment does");
    }
    if (version != VERSION) {
      throw new NewerFormatException(path, version);
    }
    Block first = Block.at(file, PREAMBLE_BYTES);
    if (first == null || first.kind() != Block.OPENING) {
      throw new MalformedException("its first block is missing");
    }
    opening = Opening.read(first.unpack(file, 0));
    untilNs = opening.startNs();
    scannedTo = first.end();
    // An earlier try may have met the file while it was being copied.
    damage.clear();
    readIndex(file);
  }

  /** A segment that was not closed has none, and one that is damaged is done without. */
  private void readIndex(FileChannel file) throws IOException {
    long offset = ByteBuffer.wrap(Block.read(file, size - Long.BYTES, Long.BYTES)).getLong();
    try {
      Block index = offset >= scannedTo && offset < size ? Block.at(file, offset) : null;
      if (index != null && index.kind() == Block.INDEX) {
        chapters.addAll(Checkpoint.read(index.unpack(file, 0)));
        untilNs = index.untilNs();
        closed = true;
        readRunningTime(file, index);
      }
    } catch (MalformedException e) {
      LOG.debug("{} has no index: {}", path, e.getMessage());
    }
  }

  private void scan(FileChannel file) throws IOException {
    for (Block block; !closed && (block = Block.at(file, scannedTo)) != null; ) {
      if (block.kind() == Block.STATE) {
        chapters.add(new Checkpoint(block.offset, block.untilNs(), block.seq()));
      }
      untilNs = block.untilNs();
      scannedTo = block.end();
      closed = block.kind() == Block.INDEX;
      if (closed) {
        readRunningTime(file, block);
      }
    }
  }

  private void readRunningTime(FileChannel file, Block index) throws IOException {
    try {
      ByteReader section = index.unpack(file, 1);
      runningNs = section.hasMore() ? section.unsigned() : 0;
    } catch (MalformedException e) {
      LOG.debug("{} does not say how long it ran: {}", path, e.getMessage());
    }
  }
}
