package dev.lonja.internal.journal;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.codec.MalformedException;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Goes over the blocks of state and data, from segment to segment and round any damage. After a
 * hole, the next block begins a checkpoint. One thread at a time owns it.
 */
final class Walk implements AutoCloseable {
  private static final long NOWHERE = -1;
  private static final int FORMAT_1_INPUTS = 2;

  private final Journal journal;
  private @Nullable Segment segment;
  private @Nullable FileChannel file;
  private @Nullable InputFile inputs;
  private @Nullable Block block;
  private long offset;
  private long reachedNs;
  private long reachedBeforeNs;
  private long inputBytesBefore;
  private @Nullable Hole lack;
  private @Nullable Hole holeBefore;

  /** It begins at a checkpoint, or with no segment at the first segment that there is. */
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
    holeBefore = lack == null ? null : lack.until(block().untilNs());
    lack = null;
    reachedBeforeNs = reachedNs;
    reachedNs = block().untilNs();
    return true;
  }

  Block block() {
    return requireNonNull(block);
  }

  /** The opening of the segment that the block in hand belongs to. */
  Opening opening() {
    return requireNonNull(requireNonNull(segment).opening());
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

  /** Takes the block in hand for damaged. A hole then begins where the block did. */
  void abandonBlock(Exception why) {
    lack = holeBefore;
    reachedNs = reachedBeforeNs;
    passDamage(block().offset, why);
  }

  /** The inputs of the block of data in hand. If they cannot be read, there are none and a hole. */
  List<Input> inputs(Consumer<Hole> holes) {
    String name = requireNonNull(segment).name;
    try {
      if (block().format == 1) {
        return InputCodec.read(block().open(FORMAT_1_INPUTS));
      }
      name = SegmentName.ofInputs(name);
      if (block().extent.inputBytes() == inputBytesBefore) {
        return List.of();
      }
      inputs = inputs != null ? inputs : new InputFile(journal.open(name));
      return inputs.read(inputBytesBefore, block().extent.inputBytes());
    } catch (NoSuchFileException e) {
      holes.accept(Hole.lost(reachedBeforeNs, reachedNs, name + " is missing from the journal"));
    } catch (IOException | MalformedException e) {
      holes.accept(Hole.lost(reachedBeforeNs, reachedNs, name + " is damaged: " + e.getMessage()));
    }
    return List.of();
  }

  @Override
  @SuppressWarnings("try") // The resources are named only to be closed.
  public void close() {
    try (Closeable first = file;
        Closeable second = inputs) {
      file = null;
      inputs = null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean nextInSegment() {
    while (segment != null && offset != NOWHERE) {
      try {
        file = file != null ? file : open(segment);
        Block found = Block.at(file, segment.format(), offset);
        if (found == null || found.kind == Block.INDEX) {
          return false;
        }
        offset = found.end();
        if (found.kind != Block.OPENING) {
          inputBytesBefore = block == null ? 0 : block.extent.inputBytes();
          block = found;
          return true;
        }
      } catch (IOException | MalformedException e) {
        passDamage(offset, e);
      }
    }
    return false;
  }

  /**
   * A segment that has been moved or compacted has the same checkpoints, perhaps at other offsets.
   */
  private FileChannel open(Segment wanted) throws IOException {
    try {
      return wanted.open();
    } catch (NoSuchFileException e) {
      Segment present =
          journal.segments().stream()
              .filter(other -> other.name.equals(wanted.name))
              .findFirst()
              .orElseThrow(() -> new IOException("it has been deleted"));
      FileChannel opened = present.open();
      long earlier = wanted.checkpoints().stream().filter(other -> other.offset() < offset).count();
      offset =
          present.checkpoints().stream()
              .skip(earlier)
              .findFirst()
              .map(Checkpoints.Checkpoint::offset)
              .orElse(present.size());
      segment = present;
      return opened;
    }
  }

  private void passDamage(long at, Exception why) {
    Segment damaged = requireNonNull(segment);
    miss(Hole.lost(reachedNs, reachedNs, damaged.noteDamage(at, reachedNs, why)));
    Checkpoints.Checkpoint next = damaged.checkpointAfter(at);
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
      miss(Hole.lost(reachedNs, reachedNs, next.damage().get(0).reason()));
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
