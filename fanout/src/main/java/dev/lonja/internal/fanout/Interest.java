package dev.lonja.internal.fanout;

import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.records.EventRecord;

/** Which records one version of a stream's subscription wants. The stream's loop owns it. */
final class Interest {
  final Subscription subscription;

  /** What the stream's account is charged until the next version takes over. */
  long chargedBytes;

  private final long stream;
  private final LogIndex index;
  private final boolean everything;
  private final Bits wanted = new Bits();
  private final Bits unwanted = new Bits();

  Interest(Subscription subscription, long stream, LogIndex index) {
    this.subscription = subscription;
    this.stream = stream;
    this.index = index;
    everything = subscription.selection().isEverything();
  }

  /** Whether a record is wanted, whatever the depth of its change. The record's head is enough. */
  boolean wants(EventRecord record) {
    if (!wantsKindOf(record)) {
      return false;
    }
    long owner = record.envelope().owner();
    if (owner != 0) {
      return owner == stream;
    }
    if (everything || !index.isOfPresentTopic(record)) {
      return wantsSubjectOf(record);
    }
    int topic = record.topic();
    if (!wanted.contains(topic) && !unwanted.contains(topic)) {
      (wantsSubjectOf(record) ? wanted : unwanted).add(topic);
    }
    return wanted.contains(topic);
  }

  /** The same for a record from before the stream began, whose number may have changed hands. */
  boolean wantsOld(EventRecord record) {
    return wantsKindOf(record) && wantsSubjectOf(record);
  }

  /** Whether a record changes something within the stream's depth. */
  boolean sees(EventRecord record) {
    return record.envelope().changedLevel() < subscription.depth();
  }

  boolean wants(Topic topic) {
    if (topic.owner() != 0) {
      return topic.owner() == stream;
    }
    if (everything) {
      return true;
    }
    Selection selection = subscription.selection();
    return topic.isInstrument()
        ? selection.matches(topic.id())
        : selection.concerns(topic.market());
  }

  /** Forgets a number that passes to another topic, and says whether its last topic was wanted. */
  boolean forget(int topic) {
    boolean wasWanted = everything || wanted.contains(topic);
    wanted.remove(topic);
    unwanted.remove(topic);
    return wasWanted;
  }

  private boolean wantsKindOf(EventRecord record) {
    long barIntervalNs = record.envelope().barIntervalNs();
    return subscription.types().contains(record.type())
        && (barIntervalNs == 0 || barIntervalNs == subscription.barIntervalNs());
  }

  private boolean wantsSubjectOf(EventRecord record) {
    if (everything) {
      return true;
    }
    InstrumentId id = record.instrument();
    return id != null
        ? subscription.selection().matches(id)
        : subscription.selection().concerns(record.market());
  }
}
