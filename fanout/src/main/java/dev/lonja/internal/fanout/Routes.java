package dev.lonja.internal.fanout;

import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.InstrumentId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which of a loop's subscribers are offered each record. The loop's thread owns it. */
final class Routes {
  private static final int MAX_NARROW_TOPICS = Selection.MAX_IDS + Topics.MAX_FEW;

  private final Map<Long, Subscriber> byNumber = new HashMap<>();
  private final List<Subscriber> all = new ArrayList<>();

  /** Those who name so many instruments that they are offered every record. */
  private final List<Subscriber> wide = new ArrayList<>();

  /** The others, by the number of each topic that they name. */
  private final List<@Nullable List<Subscriber>> narrow = new ArrayList<>();

  List<Subscriber> all() {
    return all;
  }

  List<Subscriber> wide() {
    return wide;
  }

  List<Subscriber> narrow(int topic) {
    List<Subscriber> listed = topic < narrow.size() ? narrow.get(topic) : null;
    return listed == null ? List.of() : listed;
  }

  @Nullable Subscriber find(long number) {
    return byNumber.get(number);
  }

  /** Adds a subscriber, or files it anew. With no topics given, the subscriber is a wide one. */
  void place(Subscriber subscriber, @Nullable List<Topic> topics) {
    detach(subscriber);
    if (byNumber.put(subscriber.number, subscriber) == null) {
      all.add(subscriber);
    }
    subscriber.wide = topics == null || !subscriber.affordsRoutes(topics.size());
    if (topics == null || subscriber.wide) {
      subscriber.affordsRoutes(0);
      wide.add(subscriber);
    } else {
      topics.forEach(topic -> attach(subscriber, topic.number()));
    }
  }

  void remove(Subscriber subscriber) {
    detach(subscriber);
    byNumber.remove(subscriber.number);
    all.remove(subscriber);
  }

  /** A topic's number passes to this instrument, or to something that is no shared instrument. */
  void reopen(int topic, @Nullable InstrumentId id) {
    for (Subscriber subscriber : narrow(topic)) {
      subscriber.topics.remove(topic);
    }
    if (topic < narrow.size()) {
      narrow.set(topic, null);
    }
    for (int i = 0; id != null && i < all.size(); i++) {
      Subscriber subscriber = all.get(i);
      if (!subscriber.wide && subscriber.latest().selection().matches(id)) {
        attach(subscriber, topic);
        int count = subscriber.topics.size();
        if (count > MAX_NARROW_TOPICS || !subscriber.affordsRoutes(count)) {
          place(subscriber, null);
        }
      }
    }
  }

  private void attach(Subscriber subscriber, int topic) {
    while (narrow.size() <= topic) {
      narrow.add(null);
    }
    List<Subscriber> listed = narrow.get(topic);
    if (listed == null) {
      listed = new ArrayList<>(2);
      narrow.set(topic, listed);
    }
    if (subscriber.topics.add(topic)) {
      listed.add(subscriber);
    }
  }

  private void detach(Subscriber subscriber) {
    if (subscriber.wide) {
      wide.remove(subscriber);
    }
    subscriber.topics.forEach(topic -> narrow(topic).remove(subscriber));
    subscriber.topics.clear();
  }
}
