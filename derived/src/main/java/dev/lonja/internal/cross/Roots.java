package dev.lonja.internal.cross;

import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** What continuous instruments choose from: each root's futures, and each market's day. */
final class Roots {
  private final Map<InstrumentId, Map<InstrumentId, Instrument>> futures = new HashMap<>();
  private final Map<InstrumentId, InstrumentId> rootOf = new HashMap<>();
  private final Map<String, LocalDate> days = new HashMap<>();
  private Map<String, ZoneId> zones = Map.of();

  /** Roots are compared in any letter case. */
  static InstrumentId key(String market, String root) {
    return InstrumentId.of(market, root.toUpperCase(Locale.ROOT));
  }

  void setZones(Map<String, ZoneId> byMarket) {
    zones = byMarket;
  }

  /** Files a definition, and tells of each root that it joins, leaves or changes. */
  void define(Instrument definition, Consumer<InstrumentId> changed) {
    InstrumentId id = definition.instrument();
    InstrumentId before = rootOf.remove(id);
    if (before != null) {
      futures.computeIfPresent(
          before,
          (root, contracts) -> {
            contracts.remove(id);
            return contracts.isEmpty() ? null : contracts;
          });
      changed.accept(before);
    }
    if (definition.kind() == Instrument.Kind.FUTURE
        && definition.listing() == Instrument.Listing.LISTED
        && definition.root() != null) {
      InstrumentId root = key(id.market(), definition.root());
      rootOf.put(id, root);
      futures.computeIfAbsent(root, unused -> new TreeMap<>()).put(id, definition);
      changed.accept(root);
    }
  }

  /** Says whether the session begins a new day. A day never goes back, so no roll is undone. */
  boolean begins(Session session) {
    boolean isNew =
        session.tradingDay().isAfter(days.getOrDefault(session.market(), LocalDate.MIN));
    if (isNew) {
      days.put(session.market(), session.tradingDay());
    }
    return isNew;
  }

  Collection<Instrument> futuresOf(InstrumentId root) {
    return futures.getOrDefault(root, Map.of()).values();
  }

  LocalDate dayOf(String market, long nowNs) {
    LocalDate day = days.get(market);
    return day != null ? day : Times.dateIn(zones.getOrDefault(market, ZoneOffset.UTC), nowNs);
  }
}
