package dev.lonja.internal.journal;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Times;
import java.io.IOException;
import java.io.UncheckedIOException;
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
            chapter -> chapter.seq() <= cursor.seq());
    return walk == null ? null : new Reading(walk, filter);
  }

  /** Hands over the inputs of a half-open range of time, and the holes among them, in order. */
  public void inputs(long fromNs, long toNs, Consumer<Input> inputs, Consumer<Hole> holes) {
    try (Walk walk = walk(fromNs - 1)) {
      while (walk.reachedNs() <= toNs && walk.next()) {
        Hole hole = walk.holeBefore();
        if (hole != null && hole.toNs() >= fromNs && hole.fromNs() < toNs) {
          holes.accept(hole);
        }
        List<Input> read = walk.inputs();
        for (Input input : read == null ? List.<Input>of() : read) {
          if (input.timeNs() >= fromNs && input.timeNs() < toNs) {
            inputs.accept(input);
          }
        }
      }
    }
  }

  /** Hands over every block of every run, with its inputs and its events, in order. */
  public void runs(RunListener listener) {
    BlockReader events = new BlockReader(Reading.Filter.ALL);
    try (Walk walk = walk(Long.MIN_VALUE)) {
      boolean first = true;
      while (walk.next()) {
        List<Entry> entries = walk.parse(events::whole);
        List<Input> inputs = entries == null ? null : walk.inputs();
        if (entries == null || inputs == null) {
          continue;
        }
        if (first || walk.holeBefore() != null) {
          listener.onBreak(walk.holeBefore(), walk.reachedNs());
        }
        if (walk.block().kind() == Block.DATA) {
          listener.onBlock(inputs, entries, walk.reachedNs());
        }
        first = false;
      }
      String damage = walk.damageAtEnd();
      if (damage != null) {
        long endNs = Math.max(walk.reachedNs(), lastNs());
        listener.onBreak(new Hole(walk.reachedNs(), endNs, damage, true), endNs);
      }
    }
  }

  Walk walk(long timeNs) {
    Walk walk = walkFromLast(s -> s.startNs() <= timeNs, chapter -> chapter.timeNs() <= timeNs);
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
        segment.refresh(now);
      }
      found.put(name, segment);
    } catch (NoSuchFileException e) {
      // It was deleted or moved a moment ago.
    }
  }

  private @Nullable Walk walkFromLast(Predicate<Segment> segments, Predicate<Checkpoint> chapters) {
    List<Segment> all = segments();
    for (int i = all.size() - 1; i >= 0; i--) {
      List<Checkpoint> own = segments.test(all.get(i)) ? all.get(i).chapters() : List.of();
      for (int j = own.size() - 1; j >= 0; j--) {
        if (chapters.test(own.get(j)) && all.get(i).canBeginAt(own.get(j))) {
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
      holes.set(holes.size() - 1, new Hole(last.fromNs(), next.startNs(), last.reason(), true));
    } else if (opening != null) {
      Optional.ofNullable(opening.holeAfter(segment.name, segment.untilNs())).ifPresent(holes::add);
    } else if (next != null && next.startNs() > segment.untilNs()) {
      holes.add(new Hole(segment.untilNs(), next.startNs(), next.name + " is damaged", true));
    }
    return holes;
  }
}
