package dev.lonja.internal.fanout;

import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.records.EventRecord;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How far one subscriber loop has read the log, and where in the ring it last saw each slot of the
 * last-value store. The loop's thread owns the index.
 */
final class LogIndex {
  final EventLog log;
  final Position head = new Position();

  /** The latest receive time of a shared record. */
  long latestNs;

  /** Room for {@link DirtySlots} to sort in. */
  long[] scratch = {};

  private long[] newest = {};
  private long[] firstSeqs = {};

  /** The topics as they are at the head. The store may have given their numbers away since. */
  private @Nullable Topic[] topics = {};

  /** The shared topics whose newest definition may be their end, which no stream may miss. */
  private final Bits endings = new Bits();

  LogIndex(EventLog log) {
    this.log = log;
  }

  /** One number for a topic's slot, or {@link Topic#NO_SLOT} for a record that is not state. */
  static int slotOf(EventRecord record) {
    int slot = Topic.slotOf(record.type());
    return slot == Topic.NO_SLOT ? slot : record.topic() * Topic.SLOTS + slot;
  }

  int slots() {
    return newest.length;
  }

  /** The position of a slot's newest record, or -1 if the loop has seen none. */
  long newest(int slot) {
    return slot < newest.length ? newest[slot] - 1 : -1;
  }

  /** The topic of a slot for which the loop has seen a record. */
  @Nullable Topic topicOf(int slot) {
    return slot < newest.length ? topics[slot / Topic.SLOTS] : null;
  }

  /** Moves the head to a place, past any records that the loop did not look at. */
  void moveTo(Position place) {
    if (place.records != head.records) {
      Arrays.fill(topics, null);
    }
    head.set(place);
  }

  /** Whether a record is of the topic that has the record's number at the head. */
  boolean isOfPresentTopic(EventRecord record) {
    int topic = record.topic();
    return topic != EventRecord.NO_TOPIC
        && (topic >= firstSeqs.length || record.seq() >= firstSeqs[topic]);
  }

  /**
   * Gives a number to another topic, whose first record lies at the head.
   *
   * @return the position of the record that ended the number's shared topic before, or -1
   */
  long reopen(int topic, long seq) {
    makeRoom(topic);
    long ending = endings.contains(topic) ? newest(topic * Topic.SLOTS) : -1;
    endings.remove(topic);
    topics[topic] = null;
    firstSeqs[topic] = seq;
    Arrays.fill(newest, topic * Topic.SLOTS, (topic + 1) * Topic.SLOTS, 0);
    return ending;
  }

  /** Moves the head past the record that lies there. */
  void pass(EventRecord record, int slot) {
    if (slot != Topic.NO_SLOT) {
      int topic = record.topic();
      makeRoom(topic);
      newest[slot] = head.records + 1;
      if (topics[topic] == null) {
        topics[topic] = log.store().topicOf(record);
      }
      if (slot % Topic.SLOTS == Topic.DEFINITION
          && record.isShared()
          && record.envelope().flags().urgent()) {
        endings.add(topic);
      }
    }
    if (record.isShared()) {
      latestNs = Math.max(latestNs, record.receivedNs());
    }
    head.pass(record);
  }

  private void makeRoom(int topic) {
    if (topic >= firstSeqs.length) {
      firstSeqs = Arrays.copyOf(firstSeqs, topic + topic / 4 + 16);
      topics = Arrays.copyOf(topics, firstSeqs.length);
      newest = Arrays.copyOf(newest, firstSeqs.length * Topic.SLOTS);
    }
  }
}
