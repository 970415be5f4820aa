package dev.lonja.internal.console;

import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.LastValues;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.monitor.Monitor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Keeps one page's list of instruments like the last-value store, in messages of bounded size. */
final class Listing {
  private static final int PER_MESSAGE = 1000;
  private static final int BYTES_PER_NUMBER = 8;

  private final Monitor monitor;
  private final LastValues store;
  private final Selection visible;
  private final Wire wire;
  private final MemoryBudget.Account account;

  /** By the number of each topic, the id and the definition that the page has been sent. */
  private @Nullable InstrumentId[] ids = {};

  private @Nullable Entry[] definitions = {};
  private long version = -1;

  /** The number that the present pass looks at next. */
  private int next;

  private boolean whole;

  Listing(Monitor monitor, Selection visible, Wire wire, MemoryBudget.Account account) {
    this.monitor = monitor;
    this.visible = visible;
    this.wire = wire;
    this.account = account;
    store = monitor.log().store();
  }

  /** Begins another pass if the list has changed, once the last pass is over. */
  void compare() {
    long current = monitor.listingVersion();
    if (current != version && next == ids.length) {
      version = current;
      next = 0;
      int numbers = store.capacity();
      if (numbers > ids.length) {
        account.add((long) (numbers - ids.length) * BYTES_PER_NUMBER);
        ids = Arrays.copyOf(ids, numbers);
        definitions = Arrays.copyOf(definitions, numbers);
      }
    }
  }

  void sendSome() {
    List<List<String>> listed = new ArrayList<>();
    List<String> ended = new ArrayList<>();
    for (; next < ids.length && listed.size() + ended.size() < PER_MESSAGE; next++) {
      Topic topic = store.find(next);
      boolean shown = topic != null && isShown(topic);
      InstrumentId id = topic != null && shown ? topic.id() : null;
      Entry definition = topic != null && shown ? topic.definition() : null;
      InstrumentId before = ids[next];
      // An instrument that has been listed again has another number now.
      if (before != null && !before.equals(id) && store.find(before) == null) {
        ended.add(before.toString());
      }
      if (topic != null
          && id != null
          && !(id.equals(before) && Objects.equals(definition, definitions[next]))) {
        listed.add(rowOf(topic.instrument()));
      }
      ids[next] = id;
      definitions[next] = definition;
    }
    if (!whole || !listed.isEmpty() || !ended.isEmpty()) {
      whole = next == ids.length;
      wire.send(Map.of("type", "listing", "listed", listed, "ended", ended, "whole", whole));
    }
  }

  private boolean isShown(Topic topic) {
    return topic.isInstrument()
        && topic.equals(store.find(topic.id()))
        && visible.matches(topic.id());
  }

  private static List<String> rowOf(Instrument instrument) {
    return List.of(
        instrument.instrument().toString(),
        instrument.kind().name(),
        Objects.requireNonNullElse(instrument.description(), ""),
        instrument.tick() == Prices.NONE ? "" : Prices.format(instrument.tick()),
        Objects.requireNonNullElse(instrument.isin(), ""));
  }
}
