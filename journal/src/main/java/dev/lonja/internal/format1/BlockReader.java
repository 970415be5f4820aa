package dev.lonja.internal.format1;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.codec.BlockDecoder;
import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.internal.records.RecordWriter;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Merges the two sections of events that each block has. Each checkpoint begins the codecs anew.
 */
public final class BlockReader implements BlockDecoder {
  private static final int FACTS = 0;
  private static final int UPDATES = 1;
  private static final int MOST_IDS = 200_000;

  private final Predicate<InstrumentId> filter;
  private final Map<String, InstrumentId> ids = new HashMap<>();
  private final Map<InstrumentId, Boolean> wanted = new HashMap<>();
  private final RecordWriter writer = new RecordWriter();
  private final Section facts = new Section();
  private final Section updates = new Section();
  private boolean inState;
  private @Nullable Entry taken;

  public BlockReader(Predicate<InstrumentId> filter) {
    this.filter = filter;
  }

  @Override
  public void begin(Sections block, boolean isState, int slots) throws IOException {
    inState = isState;
    if (isState) {
      if (ids.size() > MOST_IDS) {
        ids.clear();
        wanted.clear();
      }
      facts.reader = new EventReader(id -> wanted.computeIfAbsent(id, filter::test), ids);
      updates.reader = new EventReader(id -> wanted.computeIfAbsent(id, filter::test), ids);
    }
    facts.begin(block.open(FACTS));
    updates.slots = slots;
    updates.begin(slots != 0 ? block.open(UPDATES) : ByteReader.EMPTY);
  }

  @Override
  public void skipState(Sections block, int slots) throws IOException {
    begin(block, true, slots);
    while (hasNext()) {
      take();
    }
  }

  @Override
  public boolean hasNext() {
    return facts.next != null || updates.next != null;
  }

  @Override
  public long nextSeq() {
    return requireNonNull(first().next).seq();
  }

  @Override
  public long nextNs() {
    return requireNonNull(first().next).receivedNs();
  }

  @Override
  public void take() {
    Section section = first();
    taken = section.next;
    section.readAhead();
  }

  @Override
  public @Nullable BookView book() {
    return requireNonNull(taken).event() instanceof Book book ? book : null;
  }

  @Override
  public String source() {
    return requireNonNull(taken).source();
  }

  @Override
  public int sizeScale() {
    return requireNonNull(taken).sizeScale();
  }

  @Override
  public EventRecord record() {
    Entry entry = requireNonNull(taken);
    EventRecord record = writer.write(entry.event(), entry.source(), entry.receivedNs());
    writer.envelope().seq(entry.seq()).sizeScale((short) entry.sizeScale());
    return record;
  }

  private Section first() {
    Entry fact = facts.next;
    Entry update = updates.next;
    return fact != null && (update == null || inState || fact.seq() < update.seq())
        ? facts
        : updates;
  }

  /** One section of events, read one event ahead. */
  private static final class Section {
    EventReader reader = new EventReader(id -> true, new HashMap<>());
    @Nullable Entry next;

    /** A bit for each wanted slot. With every bit set, facts are wanted too. */
    int slots = -1;

    private ByteReader in = ByteReader.EMPTY;

    void begin(ByteReader bytes) {
      in = bytes;
      readAhead();
    }

    void readAhead() {
      next = null;
      while (next == null && in.hasMore()) {
        Entry entry = reader.read(in);
        next =
            entry != null && (slots & 1 << Topic.slotOf(entry.event().type())) != 0 ? entry : null;
      }
    }
  }
}
