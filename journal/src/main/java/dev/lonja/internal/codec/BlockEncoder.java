package dev.lonja.internal.codec;

import dev.lonja.internal.log.LastValues;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.records.EventRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.agrona.BitUtil;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Writes the log's shared records into the sections of a block, each as its difference from the
 * last record of its subject and slot. Those last records are the state at the encoder's own
 * position in the log, so they also give its checkpoints. A record of a known subject costs no
 * allocation. One thread owns the encoder.
 */
public final class BlockEncoder {
  private static final int GROWTH_BYTES = 64;

  /** An instrument, a feed, a session, or a market that has had a fact. */
  private static final class Subject {
    final int number;
    final boolean isInstrument;
    final byte[] @Nullable [] records = new byte[Lane.SLOTS][];

    /** Null if the subject has no state to keep beyond the next checkpoint. */
    @Nullable Topic topic;

    boolean named;

    Subject(int number, boolean isInstrument, @Nullable Topic topic) {
      this.number = number;
      this.isInstrument = isInstrument;
      this.topic = topic;
    }
  }

  private final LastValues store;
  private final ByteWriter[] sections = new ByteWriter[Lane.SECTIONS];
  private final Lane[] lanes = new Lane[Lane.SECTIONS];
  private final ByteWriter delta = new ByteWriter();
  private final EventRecord stored = new EventRecord();
  private final List<Subject> subjects = new ArrayList<>();
  private final Map<String, Subject> markets = new HashMap<>();
  private final IntArrayList freeNumbers = new IntArrayList();
  private final List<byte[]> sources = new ArrayList<>();
  private @Nullable Subject[] byTopic = new Subject[64];
  private int bytes;
  private int nextOfState;

  public BlockEncoder(LastValues store) {
    this.store = store;
    Arrays.setAll(sections, unused -> new ByteWriter());
    resetLanes();
  }

  /** The sections of the block so far. */
  public ByteWriter[] sections() {
    return sections;
  }

  /** About how large the block is so far. */
  public int bytes() {
    return bytes;
  }

  /** Begins the next block. */
  public void clear() {
    for (int i = 0; i < sections.length; i++) {
      sections[i].clear();
      lanes[i].restartedInBlock = false;
    }
    bytes = 0;
  }

  public void write(EventRecord record) {
    Subject subject = subjectOf(record);
    int slot = Lane.slotOf(record.envelope().typeRaw());
    encode(subject, slot, subject.records[slot], record);
    keep(subject, slot, record);
  }

  /**
   * Takes the state from the store, after records have been missed. The store changes meanwhile. So
   * the state is consistent only when the log has been written from a position before this call to
   * a position after it. The next block that is kept must belong to a checkpoint.
   */
  public void restore() {
    subjects.clear();
    markets.clear();
    freeNumbers.clear();
    Arrays.fill(byTopic, null);
    EventRecord record = new EventRecord();
    store.forEach(
        topic -> {
          Subject subject = index(topic.number(), add(topic.isInstrument(), topic));
          for (int slot = 0; slot < Topic.SLOTS; slot++) {
            if (topic.read(slot, record)) {
              keep(subject, slot, record);
            }
          }
        });
  }

  /** Begins a checkpoint after the record of this number, and forgets what had ended by then. */
  public void beginState(long seq) {
    for (int i = 0; i < byTopic.length; i++) {
      Subject subject = byTopic[i];
      byTopic[i] = subject == null || hasEnded(subject, seq) ? null : subject;
    }
    for (Subject subject : subjects) {
      subject.records[Lane.FACT_SLOT] = null;
      subject.named = false;
      if (hasEnded(subject, seq)) {
        freeNumbers.addInt(subject.number);
      }
    }
    subjects.removeIf(subject -> hasEnded(subject, seq));
    markets.clear();
    resetLanes();
    clear();
    nextOfState = 0;
  }

  /** Writes the state of one more subject. It returns false when the checkpoint is whole. */
  public boolean writeState() {
    if (nextOfState == subjects.size()) {
      resetLanes();
      return false;
    }
    Subject subject = subjects.get(nextOfState++);
    for (int slot = 0; slot < Topic.SLOTS; slot++) {
      byte[] record = subject.records[slot];
      if (record != null) {
        encode(subject, slot, null, stored.wrap(record));
      }
    }
    return true;
  }

  private void encode(Subject subject, int slot, byte @Nullable [] before, EventRecord record) {
    if (!subject.named) {
      subject.named = true;
      // A reader of this subject alone opens its lanes only from this block on.
      lanes[Lane.sectionOf(subject.number, Topic.BOOK)].owesRestart = true;
      lanes[Lane.sectionOf(subject.number, Lane.FACT_SLOT)].owesRestart = true;
      name(
          subject.isInstrument ? Lane.INSTRUMENT : Lane.MARKET,
          subject.number,
          record.bytes(),
          record.subjectOffset(),
          record.subjectLength());
    }
    byte[] old = before != null ? before : BookDelta.NONE;
    int oldAt = before != null ? stored.wrap(before).bodyOffset() : 0;
    int oldEnd = before != null ? stored.length() : slot == Topic.BOOK ? old.length : 0;
    delta.clear();
    if (slot == Topic.BOOK) {
      BookDelta.write(
          delta, old, oldAt, oldEnd, record.bytes(), record.bodyOffset(), record.length());
    } else {
      Patch.write(delta, old, oldAt, oldEnd, record.bytes(), record.bodyOffset(), record.length());
    }
    int section = subject.isInstrument ? Lane.sectionOf(subject.number, slot) : Lane.MARKETS;
    ByteWriter out = sections[section];
    int start = out.length();
    lanes[section].write(out, section, subject.number, sourceOf(record), record.envelope());
    out.unsigned(delta.length());
    out.raw(delta.array(), 0, delta.length());
    bytes += out.length() - start;
  }

  private static void keep(Subject subject, int slot, EventRecord record) {
    byte[] to = subject.records[slot];
    if (to == null || to.length < record.length()) {
      to = new byte[BitUtil.align(record.length(), GROWTH_BYTES)];
      subject.records[slot] = to;
    }
    System.arraycopy(record.bytes(), 0, to, 0, record.length());
  }

  private Subject subjectOf(EventRecord record) {
    int topic = record.topic();
    if (topic == EventRecord.NO_TOPIC) {
      return markets.computeIfAbsent(record.market(), unused -> add(false, null));
    }
    Subject known = topic < byTopic.length ? byTopic[topic] : null;
    return known != null && !record.envelope().flags().opensTopic()
        ? known
        : index(topic, add(record.envelope().flags().ofInstrument(), store.topicOf(record)));
  }

  /** A number is used again only after a checkpoint, so a block never has two names for it. */
  private Subject add(boolean isInstrument, @Nullable Topic topic) {
    int number =
        freeNumbers.isEmpty() ? subjects.size() : freeNumbers.removeAt(freeNumbers.size() - 1);
    Subject subject = new Subject(number, isInstrument, topic);
    subjects.add(subject);
    return subject;
  }

  private Subject index(int topic, Subject subject) {
    if (topic >= byTopic.length) {
      byTopic = Arrays.copyOf(byTopic, 2 * topic);
    }
    Subject replaced = byTopic[topic];
    if (replaced != null) {
      replaced.topic = null;
    }
    byTopic[topic] = subject;
    return subject;
  }

  private int sourceOf(EventRecord record) {
    int from = record.sourceOffset();
    int to = record.bodyOffset();
    for (int number = 0; number < sources.size(); number++) {
      byte[] name = sources.get(number);
      if (Arrays.equals(name, 0, name.length, record.bytes(), from, to)) {
        return number;
      }
    }
    name(Lane.SOURCE, sources.size(), record.bytes(), from, to - from);
    sources.add(Arrays.copyOfRange(record.bytes(), from, to));
    return sources.size() - 1;
  }

  private void name(int kind, int number, byte[] text, int offset, int length) {
    ByteWriter out = sections[Lane.NAMES];
    out.u8(kind);
    out.unsigned(number);
    out.unsigned(length);
    out.raw(text, offset, length);
    bytes += length;
  }

  private void resetLanes() {
    Arrays.setAll(lanes, unused -> new Lane());
    sources.clear();
  }

  private static boolean hasEnded(Subject subject, long seq) {
    return subject.topic == null || subject.topic.endedSeq() <= seq;
  }
}
