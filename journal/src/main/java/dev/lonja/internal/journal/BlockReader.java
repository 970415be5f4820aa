package dev.lonja.internal.journal;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.EventReader;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.InstrumentId;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the events of one block after another, a few at a time, so that they are still in the
 * processor's cache when they are used. A block of state begins the codecs anew.
 */
final class BlockReader {
  private static final int SLICE = 64;
  private static final int MOST_IDS = 200_000;

  private final Reading.Filter filter;

  /** An id that stays the same object from chapter to chapter is found faster by a hub. */
  private final Map<String, InstrumentId> ids = new HashMap<>();

  private final Section facts = new Section();
  private final Section updates = new Section();
  private boolean hasReadState;

  BlockReader(Reading.Filter filter) {
    this.filter = filter;
  }

  /** All of a block of state, or the first events of any other. */
  List<Entry> begin(Block block, FileChannel file) throws IOException {
    boolean isState = block.kind() == Block.STATE;
    if (isState) {
      if (ids.size() > MOST_IDS) {
        ids.clear();
      }
      facts.reader = new EventReader(filter.instruments(), ids);
      updates.reader = new EventReader(filter.instruments(), ids);
    }
    boolean wantsUpdates =
        filter.states() == Reading.States.ALL
            || (filter.states() == Reading.States.FIRST && !hasReadState);
    facts.begin(block.unpack(file, Block.FACTS));
    updates.begin(wantsUpdates ? block.unpack(file, Block.UPDATES) : Section.NOTHING);
    if (!isState) {
      return more();
    }
    List<Entry> state = new ArrayList<>();
    for (Section section : List.of(facts, updates)) {
      while (section.hasMore()) {
        state.add(section.take());
      }
    }
    hasReadState = true;
    return state;
  }

  /** All the events of a block. */
  List<Entry> whole(Block block, FileChannel file) throws IOException {
    List<Entry> entries = begin(block, file);
    while (hasMore()) {
      entries.addAll(more());
    }
    return entries;
  }

  boolean hasMore() {
    return facts.hasMore() || updates.hasMore();
  }

  /** The next events of the block in hand, in the order of their numbers. */
  List<Entry> more() {
    List<Entry> slice = new ArrayList<>(SLICE);
    while (slice.size() < SLICE && hasMore()) {
      slice.add((facts.comesBefore(updates) ? facts : updates).take());
    }
    return slice;
  }

  /** One section of events, read one event ahead. */
  private static final class Section {
    static final ByteReader NOTHING = new ByteReader(new byte[0]);

    EventReader reader = new EventReader();
    private ByteReader in = NOTHING;
    private @Nullable Entry next;

    void begin(ByteReader bytes) {
      in = bytes;
      readAhead();
    }

    boolean hasMore() {
      return next != null;
    }

    boolean comesBefore(Section other) {
      return next != null && (other.next == null || next.seq() < other.next.seq());
    }

    Entry take() {
      Entry taken = requireNonNull(next);
      readAhead();
      return taken;
    }

    private void readAhead() {
      Entry wanted = null;
      while (wanted == null && in.hasMore()) {
        wanted = reader.read(in);
      }
      next = wanted;
    }
  }
}
