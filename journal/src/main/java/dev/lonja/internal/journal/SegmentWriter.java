package dev.lonja.internal.journal;

import dev.lonja.internal.codec.ByteWriter;
import dev.lonja.internal.codec.EventWriter;
import dev.lonja.internal.log.Entry;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One segment while it is written. It has its name only once it can be read. */
final class SegmentWriter implements Closeable {
  static final String DRAFT = "draft";

  /** A reader decodes up to a chapter to find a moment, and a chapter costs a full state. */
  private static final int CHAPTER_EVENTS = 100_000;

  private static final int EVENTS_PER_STATE_ENTRY = 4;

  final String name;
  final boolean restricted;

  private final Path folder;
  private final FileChannel file;
  private final Disk disk;
  private final BlockPacker packer;
  private final Courtesy courtesy;
  private final List<Checkpoint> chapters = new ArrayList<>();
  private final ByteWriter[] sections = {new ByteWriter(), new ByteWriter(), new ByteWriter()};
  private final EventWriter[] codecs = new EventWriter[2];
  private long size;
  private long firstStateBytes;
  private long untilNs;
  private long seq;
  private long eventsInChapter;

  SegmentWriter(Path folder, Opening opening, Disk disk, BlockPacker packer, Courtesy courtesy)
      throws IOException {
    this.folder = folder;
    this.disk = disk;
    this.packer = packer;
    this.courtesy = courtesy;
    name = SegmentName.of(opening.startNs(), opening.previous());
    restricted = opening.restricted();
    untilNs = opening.startNs();
    file =
        FileChannel.open(
            folder.resolve(DRAFT),
            StandardOpenOption.CREATE,
            StandardOpenOption.TRUNCATE_EXISTING,
            StandardOpenOption.WRITE);
  }

  /** Writes the opening and the state, and gives the file its name. */
  void begin(Opening opening, StateTable state, long stateSeq) throws IOException {
    seq = stateSeq;
    write(Segment.preamble(Segment.VERSION));
    write(packer.pack(Block.OPENING, untilNs, seq, opening.write()));
    beginChapter(state);
    firstStateBytes = size;
    Files.move(folder.resolve(DRAFT), folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
  }

  boolean needsChapter(StateTable state) {
    return eventsInChapter >= Math.max(CHAPTER_EVENTS, EVENTS_PER_STATE_ENTRY * state.size());
  }

  void beginChapter(StateTable state) throws IOException {
    Checkpoint chapter = new Checkpoint(size, untilNs, seq);
    Arrays.setAll(codecs, unused -> new EventWriter());
    state.forEach(this::encode);
    writeSections(Block.STATE, untilNs);
    chapters.add(chapter);
    eventsInChapter = 0;
  }

  void append(Chunk chunk) throws IOException {
    chunk.entries.forEach(this::encode);
    InputCodec inputs = new InputCodec(sections[Block.INPUTS]);
    for (Input input : chunk.inputs) {
      inputs.write(input);
      courtesy.step();
    }
    seq = chunk.seq;
    writeSections(Block.DATA, chunk.untilNs);
    untilNs = chunk.untilNs;
    eventsInChapter += chunk.entries.size();
  }

  /**
   * Writes the index, and waits until the whole file is safe from a loss of power.
   *
   * @param runningNs see {@link Segment#runningNs}
   */
  void finish(long runningNs) throws IOException {
    ByteWriter running = new ByteWriter();
    running.unsigned(runningNs);
    long indexAt = size;
    write(packer.pack(Block.INDEX, untilNs, seq, Checkpoint.write(chapters), running));
    write(ByteBuffer.allocate(Long.BYTES).putLong(indexAt).flip());
    force();
  }

  /** Any thread may call it. */
  void force() throws IOException {
    disk.force(file);
  }

  long size() {
    return size;
  }

  long bytesAfterFirstState() {
    return size - firstStateBytes;
  }

  /** How far the blocks that were written whole go. */
  long untilNs() {
    return untilNs;
  }

  @Override
  public void close() throws IOException {
    file.close();
    Files.deleteIfExists(folder.resolve(DRAFT));
  }

  private void encode(Entry entry) {
    int section = Block.sectionOf(entry);
    codecs[section].write(sections[section], entry);
    courtesy.step();
  }

  private void writeSections(int kind, long timeNs) throws IOException {
    write(packer.pack(kind, timeNs, seq, sections));
    for (ByteWriter section : sections) {
      section.clear();
    }
  }

  private void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      size += disk.write(file, bytes);
    }
  }
}
