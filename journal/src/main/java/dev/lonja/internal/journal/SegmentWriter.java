package dev.lonja.internal.journal;

import dev.lonja.internal.codec.BlockEncoder;
import dev.lonja.internal.codec.ByteWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The two files of a segment while they are written. A segment has its name only once it can be
 * read.
 */
final class SegmentWriter {
  private static final Logger LOG = LoggerFactory.getLogger("journal");
  private static final String DRAFT = "draft";

  /**
   * A reader decodes from a checkpoint to the moment that it wants, and a checkpoint costs a full
   * state.
   */
  private static final int CHECKPOINT_EVENTS = 200_000;

  private static final int CHECKPOINT_EVENTS_PER_SUBJECT = 40;
  private static final int SUBJECTS_PER_PAUSE = 64;

  final String name;
  final boolean restricted;

  private final Recorder.Plan plan;
  private final BlockPacker packer;
  private final BlockEncoder encoder;
  private final Runnable pause;
  private final BlockFile events;
  private final long firstStateBytes;
  private volatile @Nullable BlockFile inputs;
  private long eventsToCheckpoint;

  /** Writes the opening, and the checkpoint that the encoder has just begun. */
  SegmentWriter(
      Recorder.Plan plan,
      Opening opening,
      long seq,
      BlockPacker packer,
      BlockEncoder encoder,
      Runnable pause)
      throws IOException {
    this.plan = plan;
    this.packer = packer;
    this.encoder = encoder;
    this.pause = pause;
    name = SegmentName.of(opening.startNs(), opening.previous());
    restricted = opening.restricted();
    Path draft = plan.folder().resolve(DRAFT);
    events = new BlockFile(draft, plan.disk(), packer, pause);
    try {
      events.append(Block.OPENING, new Block.Extent(opening.startNs(), seq, 0), opening.write());
      writeState();
      Files.move(draft, plan.folder().resolve(name), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException | RuntimeException e) {
      close();
      Files.deleteIfExists(draft);
      throw e;
    }
    firstStateBytes = events.size();
  }

  /** The inputs go first, so that a block of events never names inputs that were not written. */
  void append(ByteWriter blockInputs, int count, long untilNs, long seq) throws IOException {
    Block.Extent reached =
        new Block.Extent(untilNs, seq, events.extent().inputBytes() + blockInputs.length());
    if (blockInputs.length() > 0) {
      BlockFile file = inputs;
      if (file == null) {
        file =
            new BlockFile(
                plan.folder().resolve(SegmentName.ofInputs(name)), plan.disk(), packer, pause);
        inputs = file;
      }
      file.append(Block.DATA, reached, blockInputs);
    }
    events.append(Block.DATA, reached, encoder.sections());
    eventsToCheckpoint -= count;
  }

  void checkpointIfDue() throws IOException {
    if (eventsToCheckpoint <= 0) {
      encoder.beginState(events.extent().seq());
      writeState();
    }
  }

  /** See {@link BlockFile#appendIndex}. */
  void finish(long runningNs) throws IOException {
    events.appendIndex(runningNs);
  }

  /** Waits until both files are safe from a loss of power. Any thread may call it. */
  void force() {
    try {
      for (BlockFile file : files()) {
        file.force();
      }
    } catch (IOException e) {
      LOG.warn("{} could not be forced to the device: {}", name, e.toString());
    }
  }

  /** Any thread may call it. */
  void close() {
    for (BlockFile file : files()) {
      try {
        file.close();
      } catch (IOException e) {
        LOG.debug("{} did not close", name, e);
      }
    }
  }

  long size() {
    BlockFile file = inputs;
    return events.size() + (file == null ? 0 : file.size());
  }

  long bytesAfterFirstState() {
    return size() - firstStateBytes;
  }

  /** How far the blocks that were written whole go. */
  long untilNs() {
    return events.extent().untilNs();
  }

  private List<BlockFile> files() {
    BlockFile file = inputs;
    return file == null ? List.of(events) : List.of(file, events);
  }

  private void writeState() throws IOException {
    long subjects = 0;
    while (encoder.writeState()) {
      if (encoder.bytes() >= LogFollower.BLOCK_BYTES) {
        events.append(Block.STATE_PART, events.extent(), encoder.sections());
        encoder.clear();
      }
      if (++subjects % SUBJECTS_PER_PAUSE == 0) {
        pause.run();
      }
    }
    events.append(Block.STATE, events.extent(), encoder.sections());
    eventsToCheckpoint = Math.max(CHECKPOINT_EVENTS, CHECKPOINT_EVENTS_PER_SUBJECT * subjects);
  }
}
