package dev.lonja.internal.console;

import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.monitor.Catalogue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;

/** Keeps one page's list of instruments like the server's, in messages of bounded size. */
final class Listing {
  private static final int PER_MESSAGE = 1000;

  private final Catalogue catalogue;
  private final Selection visible;
  private final Wire wire;
  private final Map<InstrumentId, Instrument> sent = new HashMap<>();
  private final Queue<InstrumentId> changed = new ArrayDeque<>();
  private long version = -1;
  private boolean everSent;

  Listing(Catalogue catalogue, Selection visible, Wire wire) {
    this.catalogue = catalogue;
    this.visible = visible;
    this.wire = wire;
  }

  /** Finds what differs, once the last differences have all been sent. */
  void compare() {
    long current = catalogue.version();
    if (current == version || !changed.isEmpty()) {
      return;
    }
    version = current;
    Map<InstrumentId, Instrument> all = catalogue.instruments();
    all.forEach(
        (id, instrument) -> {
          if (!instrument.equals(sent.get(id)) && visible.matches(id)) {
            changed.add(id);
          }
        });
    sent.keySet().stream().filter(id -> !all.containsKey(id)).forEach(changed::add);
  }

  void sendSome() {
    if (changed.isEmpty() && everSent) {
      return;
    }
    everSent = true;
    List<List<String>> listed = new ArrayList<>();
    List<String> ended = new ArrayList<>();
    for (int i = 0; i < PER_MESSAGE && !changed.isEmpty(); i++) {
      InstrumentId id = changed.remove();
      Instrument instrument = catalogue.instruments().get(id);
      if (instrument == null) {
        sent.remove(id);
        ended.add(id.toString());
      } else {
        sent.put(id, instrument);
        listed.add(rowOf(instrument));
      }
    }
    wire.send(
        Map.of("type", "listing", "listed", listed, "ended", ended, "whole", changed.isEmpty()));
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
