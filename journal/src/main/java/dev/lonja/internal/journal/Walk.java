package dev.lonja.internal.journal;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.codec.MalformedException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Goes over the blocks of state and data, from segment to segment and round any damage. After a
 * hole, the next block is one of state. One thread at a time owns it.
 */
final class Walk implements AutoCloseable {
  /** Reads the block in hand. */
  interface Parser<T> {
    T parse(Block block, FileChannel file) throws IOException;
  }

  private static final long NOWHERE = -1;

  private final Journal journal;
  private @Nullable Segment segment;
  private @Nullable FileChannel file;
  private @Nullable Block block;
  private long offset;
  private long reachedNs;
  private long reachedBeforeNs;
  private @Nullable Hole lack;
  private @Nullable Hole holeBefore;

  /** With no segment, it begins at the first that there is. */
  Walk(Journal journal, @Nullable Segment segment, long offset, long reachedNs) {
    this.journal = journal;
    this.segment = segment;
    this.offset = offset;
    this.reachedNs = reachedNs;
  }

  /** Moves to the next block. False at the end, beyond which there may be more later. */
  boolean next() {
    while (!nextInSegment()) {
      Segment following = following();
      if (following == null) {
        return false;
      }
      // The writer may have ended this segment since it was last looked at.
      if (nextInSegment()) {
        break;
      }
      enter(following);
    }
    long untilNs = block().untilNs();
    holeBefore =
        lack == null ? null : new Hole(lack.fromNs(), untilNs, lack.reason(), lack.lossy());
    lack = null;
    reachedBeforeNs = reachedNs;
    reachedNs = untilNs;
    return true;
  }

  Block block() {
    return requireNonNull(block);
  }

  /** The run that the block in hand belongs to. */
  long epoch() {
    return requireNonNull(requireNonNull(segment).opening()).epoch();
  }

  @Nullable Hole holeBefore() {
    return holeBefore;
  }

  /** The time up to which the blocks so far go. */
  long reachedNs() {
    return reachedNs;
  }

  /** At the end: why there is no more, if that is damage. */
  @Nullable String damageAtEnd() {
    return lack == null ? null : lack.reason();
  }

  /** Null if the block proves damaged. Then a hole begins where the block did. */
  <T> @Nullable T parse(Parser<T> parser) {
    try {
      return parser.parse(block(), requireNonNull(file));
    } catch (IOException | MalformedException e) {
      lack = holeBefore;
      reachedNs = reachedBeforeNs;
      passDamage(block().offset, e);
      return null;
    }
  }

  @Nullable List<Input> inputs() {
    return parse((at, from) -> InputCodec.read(at.unpack(from, Block.INPUTS)));
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      file = null;
    }
  }

  private boolean nextInSegment() {
    while (segment != null && offset != NOWHERE) {
      try {
        file = file != null ? file : open(segment);
        Block found = Block.at(file, offset);
        if (found == null || found.kind() == Block.INDEX) {
          return false;
        }
        offset = found.end();
        if (found.kind() != Block.OPENING) {
          block = found;
          return true;
        }
      } catch (IOException | MalformedException e) {
        passDamage(offset, e);
      }
    }
    return false;
  }

  private FileChannel open(Segment wanted) throws IOException {
    try {
      return FileChannel.open(wanted.path);
    } catch (NoSuchFileException e) {
      Segment moved =
          journal.segments().stream()
              .filter(other -> other.name.equals(wanted.name))
              .findFirst()
              .orElseThrow(() -> new IOException("it has been deleted"));
      return FileChannel.open(moved.path);
    }
  }

  private void passDamage(long at, Exception why) {
    Segment damaged = requireNonNull(segment);
    miss(new Hole(reachedNs, reachedNs, damaged.noteDamage(at, reachedNs, why), true));
    Checkpoint next = damaged.chapterAfter(at);
    offset = next != null ? next.offset() : NOWHERE;
  }

  private @Nullable Segment following() {
    String current = segment == null ? "" : segment.name;
    return journal.segments().stream()
        .filter(other -> other.name.compareTo(current) > 0)
        .findFirst()
        .orElse(null);
  }

  private void enter(Segment next) {
    close();
    reachedNs = segment == null ? next.startNs() : reachedNs;
    Opening opening = next.opening();
    if (opening == null) {
      miss(new Hole(reachedNs, reachedNs, next.damage().get(0).reason(), true));
    } else if (segment != null) {
      miss(opening.holeAfter(segment.name, reachedNs));
    }
    segment = next;
    offset = opening == null ? NOWHERE : Segment.PREAMBLE_BYTES;
  }

  /** Of several reasons for one hole, the first that lost anything is told. */
  private void miss(@Nullable Hole hole) {
    if (hole != null && (lack == null || !lack.lossy())) {
      lack = hole;
    }
  }
}
