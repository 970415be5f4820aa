package dev.lonja.internal.journal;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.journal.Checkpoints.Checkpoint;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Times;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The segments in some folders, as one history. It changes nothing, and follows what a server adds,
 * deletes or has moved between the folders. Thread-safe; every method may block.
 */
public final class Journal {
  /** Where a server keeps its segments, under its data folder. */
  public static final String FOLDER = "journal";

  /** Is told of what runs consumed and published. */
  public interface RunListener {
    /** What follows does not follow on. The hole is null at the beginning of the journal. */
    void onBreak(@Nullable Hole hole, long timeNs);

    /** The events of its last inputs may be in the next block. */
    void onBlock(List<Input> inputs, List<Entry> events, long untilNs);
  }

  private final List<Path> folders;
  private Map<String, Segment> known = new TreeMap<>();

  /** Where two folders hold the same segment, the first is read. */
  public Journal(List<Path> folders) {
    this.folders = List.copyOf(folders);
  }

  /** Each folder holds segments, or is a server's data folder. */
  public static Journal in(List<Path> folders) {
    return new Journal(
        folders.stream().flatMap(folder -> Stream.of(folder.resolve(FOLDER), folder)).toList());
  }

  public boolean isEmpty() {
    return segments().isEmpty();
  }

  /** Whether any part may come from a server whose callers needed a token or a certificate. */
  public boolean isRestricted() {
    return segments().stream()
        .map(Segment::opening)
        .anyMatch(opening -> opening != null && opening.restricted());
  }

  /** The oldest time held, or {@link Times#NEVER}. */
  public long firstNs() {
    List<Segment> all = segments();
    return all.isEmpty() ? Times.NEVER : all.get(0).startNs();
  }

  /** The newest time held, or {@link Times#NONE}. */
  public long lastNs() {
    List<Segment> all = segments();
    return all.isEmpty() ? Times.NONE : all.get(all.size() - 1).untilNs();
  }

  /**
   * What is held, and what is not.
   *
   * @param patience how long to look for damage that no reader has met yet, newest first
   */
  public List<Span> coverage(Duration patience) {
    List<Segment> all = segments();
    long startedNs = System.nanoTime();
    List<Hole> holes = new ArrayList<>();
    for (int i = all.size() - 1; i >= 0; i--) {
      Segment segment = all.get(i);
      if (System.nanoTime() - startedNs < patience.toNanos()) {
        segment.check();
      }
      holes.addAll(holesOf(segment, i + 1 < all.size() ? all.get(i + 1) : null));
    }
    return all.isEmpty()
        ? List.of()
        : Span.around(all.get(0).startNs(), all.get(all.size() - 1).untilNs(), holes);
  }

  /** Reads from the last full state up to a time, or else from the beginning. */
  public Reading read(long timeNs, Reading.Filter filter) {
    return new Reading(walk(timeNs), filter);
  }

  /** Reads from the last full state up to an event of a run; null if there is none. */
  public @Nullable Reading read(Cursor cursor, Reading.Filter filter) {
    Walk walk =
        walkFromLast(
            segment -> segment.opening() != null && segment.opening().epoch() == cursor.epoch(),
            checkpoint -> checkpoint.seq() <= cursor.seq());
    return walk == null ? null : new Reading(walk, filter);
  }

  /** The highest run that is recorded, or 0. */
  public int lastRun() {
    return segments().stream()
        .map(Segment::opening)
        .mapToInt(opening -> opening == null ? 0 : opening.run())
        .max()
        .orElse(0);
  }

  /**
   * Hands over the inputs of a half-open range of time, and then the holes among them, in order.
   */
  public void inputs(long fromNs, long toNs, Consumer<Input> inputs, Consumer<Hole> holes) {
    List<Hole> met = new ArrayList<>();
    try (Walk walk = walk(fromNs - 1)) {
      while (walk.reachedNs() <= toNs && walk.next()) {
        Optional.ofNullable(walk.holeBefore()).ifPresent(met::add);
        if (walk.block().kind == Block.DATA) {
          walk.inputs(hole -> addJoined(met, hole)).stream()
              .filter(input -> input.timeNs() >= fromNs && input.timeNs() < toNs)
              .forEach(inputs);
        }
      }
    }
    met.stream().filter(hole -> hole.toNs() >= fromNs && hole.fromNs() < toNs).forEach(holes);
  }

  /** Hands over every block of every run, with its inputs and its events, in order. */
  public void runs(RunListener listener) {
    Walk walk = walk(Long.MIN_VALUE);
    try (Reading reading = new Reading(walk, Reading.Filter.ALL)) {
      List<Entry> events = new ArrayList<>();
      Reading.Listener gatherer =
          new Reading.Listener() {
            @Override
            public void onState(long timeNs) {
              events.clear();
              listener.onBreak(walk.holeBefore(), timeNs);
            }

            @Override
            public void onHole(Hole hole) {}

            @Override
            public void onEntry(Entry entry) {
              if (!reading.isInState()) {
                events.add(entry);
              }
            }
          };
      while (reading.next(Times.NEVER, gatherer)) {
        if (reading.hasEndedData()) {
          List<Input> inputs = walk.inputs(hole -> listener.onBreak(hole, hole.fromNs()));
          listener.onBlock(inputs, List.copyOf(events), walk.reachedNs());
          events.clear();
        }
      }
      String damage = walk.damageAtEnd();
      if (damage != null) {
        long endNs = Math.max(walk.reachedNs(), lastNs());
        listener.onBreak(Hole.lost(walk.reachedNs(), endNs, damage), endNs);
      }
    }
  }

  /** Opens a file from the first folder that has it. */
  FileChannel open(String name) throws IOException {
    return FileChannel.open(
        folders.stream()
            .map(folder -> folder.resolve(name))
            .filter(Files::exists)
            .findFirst()
            .orElseThrow(() -> new NoSuchFileException(name)));
  }

  private Walk walk(long timeNs) {
    Walk walk =
        walkFromLast(s -> s.startNs() <= timeNs, checkpoint -> checkpoint.timeNs() <= timeNs);
    return walk != null ? walk : new Walk(this, null, 0, Times.NONE);
  }

  /** The segments that there are now, in order. */
  synchronized List<Segment> segments() {
    Map<String, Segment> found = new TreeMap<>();
    for (Path folder : folders) {
      if (Files.isDirectory(folder)) {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.journal")) {
          for (Path file : files) {
            add(file, found);
          }
        } catch (IOException e) {
          throw new UncheckedIOException("cannot read the folder " + folder, e);
        }
      }
    }
    known = found;
    return List.copyOf(found.values());
  }

  private void add(Path file, Map<String, Segment> found) throws IOException {
    String name = String.valueOf(file.getFileName());
    Segment segment = known.get(name);
    if (found.containsKey(name) || (segment == null && SegmentName.timeNs(name) == Times.NONE)) {
      return;
    }
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      if (segment == null || !segment.path.equals(file) || !segment.refresh(now)) {
        segment = new Segment(file);
        if (!segment.refresh(now)) {
          return;
        }
      }
      found.put(name, segment);
    } catch (NoSuchFileException e) {
      // It was deleted or moved a moment ago.
    }
  }

  private @Nullable Walk walkFromLast(
      Predicate<Segment> segments, Predicate<Checkpoint> checkpoints) {
    List<Segment> all = segments();
    for (int i = all.size() - 1; i >= 0; i--) {
      List<Checkpoint> own = segments.test(all.get(i)) ? all.get(i).checkpoints() : List.of();
      for (int j = own.size() - 1; j >= 0; j--) {
        if (checkpoints.test(own.get(j)) && all.get(i).canBeginAt(own.get(j))) {
          return new Walk(this, all.get(i), own.get(j).offset(), own.get(j).timeNs());
        }
      }
    }
    return null;
  }

  /** The holes in a segment and just after it. */
  private static List<Hole> holesOf(Segment segment, @Nullable Segment next) {
    List<Hole> holes = new ArrayList<>(segment.damage());
    Opening opening = next == null ? null : next.opening();
    Hole last = holes.isEmpty() ? null : holes.get(holes.size() - 1);
    if (next != null && last != null && last.toNs() >= segment.untilNs()) {
      holes.set(holes.size() - 1, last.until(next.startNs()));
    } else if (opening != null) {
      Optional.ofNullable(opening.holeAfter(segment.name, segment.untilNs())).ifPresent(holes::add);
    } else if (next != null && next.startNs() > segment.untilNs()) {
      holes.add(Hole.lost(segment.untilNs(), next.startNs(), next.name + " is damaged"));
    }
    return holes;
  }

  /** Adds a hole, or lengthens the last one if the new one goes on from it. */
  private static void addJoined(List<Hole> holes, Hole hole) {
    Hole last = holes.isEmpty() ? null : holes.get(holes.size() - 1);
    if (last != null && last.kind() == hole.kind() && last.toNs() == hole.fromNs()) {
      holes.set(holes.size() - 1, last.until(hole.toNs()));
    } else {
      holes.add(hole);
    }
  }
}
