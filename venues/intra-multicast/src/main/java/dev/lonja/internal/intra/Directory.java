package dev.lonja.internal.intra;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives instrument numbers their ids and definitions, from the instruments file and the catalog.
 * Once the catalog has said which contract a number is, the id follows that contract.
 */
final class Directory {
  /** Told of each change, after the definition has been published. */
  interface Listener {
    void onDefined(int number, Instrument definition);

    void onPreviousClose(int number, long settlement, long openInterest);

    /** The number no longer means the contract that it did. */
    void onNumberWithdrawn(int number);

    void onExpired(int number);
  }

  /** What the catalog last said of a number, and on which day. */
  record Listing(CatalogEntry entry, LocalDate day) {}

  private static final class Entry {
    InstrumentId id;
    final @Nullable Instrument row;
    @Nullable Integer number;
    @Nullable CatalogEntry listed;
    @Nullable Instrument published;
    LocalDate listedOn = LocalDate.EPOCH;

    /** Whether its number may mean another contract by now, until the catalog lists it again. */
    boolean lapsed;

    Entry(InstrumentId id, @Nullable Instrument row) {
      this.id = id;
      this.row = row;
    }
  }

  private final String market;
  private final boolean placeholders;
  private final EventSink sink;
  private final List<Listener> listeners = new ArrayList<>();
  private final Map<Integer, Entry> byNumber = new HashMap<>();
  private final Map<InstrumentId, Entry> byId = new LinkedHashMap<>();
  private final Map<String, Entry> byIdentity = new HashMap<>();
  private final Map<Integer, Set<Entry>> strategiesByLeg = new HashMap<>();

  /** The ids that two contracts have wanted. Neither gets one, whichever came first. */
  private final Set<InstrumentId> contested = new HashSet<>();

  private LocalDate day = LocalDate.EPOCH;
  private long changes;
  private boolean partial;

  /** With placeholders, a number that has no name goes by {@code #7}. */
  Directory(String market, boolean placeholders, EventSink sink) {
    this.market = market;
    this.placeholders = placeholders;
    this.sink = sink;
  }

  void addListener(Listener listener) {
    listeners.add(listener);
  }

  /** Publishes the rows of the instruments file, whose numbers and ids are all different. */
  void load(Map<Integer, Instrument> rows) {
    rows.forEach(
        (number, row) -> {
          Entry entry = new Entry(row.instrument(), row);
          byId.put(entry.id, entry);
          assign(entry, number);
          publish(entry);
        });
  }

  @Nullable Instrument definitionOf(int number) {
    Entry entry = byNumber.get(number);
    return entry == null || entry.lapsed ? null : entry.published;
  }

  @Nullable InstrumentId idOf(int number) {
    Instrument definition = definitionOf(number);
    if (definition != null) {
      return definition.instrument();
    }
    return placeholders ? InstrumentId.of(market, "#" + number) : null;
  }

  /** Rises whenever {@link #listings} changes. */
  long changes() {
    return changes;
  }

  List<Listing> listings() {
    return byNumber.values().stream()
        .filter(entry -> entry.listed != null)
        .map(entry -> new Listing(Objects.requireNonNull(entry.listed), entry.listedOn))
        .toList();
  }

  /** Marks the catalog's futures as coming from a list that is not whole, or ends that. */
  void setPartial(boolean isPartial) {
    if (partial != isPartial) {
      partial = isPartial;
      byId.values().stream().filter(Directory::isListedFuture).forEach(this::publish);
    }
  }

  private static boolean isListedFuture(Entry entry) {
    return entry.row == null
        && entry.listed != null
        && entry.listed.definition().kind() == Instrument.Kind.FUTURE;
  }

  /**
   * A new session may number its contracts anew, so a number that only an earlier day's catalog has
   * named loses its name. Returns those numbers. A recording keeps its names.
   */
  List<Integer> lapseEarlierDays() {
    List<Integer> lapsed = new ArrayList<>();
    byNumber.forEach(
        (number, entry) -> {
          if (!placeholders && entry.row == null && entry.listedOn.isBefore(day)) {
            entry.lapsed = true;
            lapsed.add(number);
          }
        });
    return lapsed;
  }

  /** Takes what the catalog says today. */
  void define(CatalogEntry listed) {
    int number = listed.number();
    Entry entry = byNumber.get(number);
    Entry twin = twinOf(listed);
    if (entry == null || !isStill(entry, listed, twin)) {
      if (twin == null && byId.size() >= Limits.INSTRUMENTS) {
        withdraw(entry);
        sink.refuse("the catalog has more than " + Limits.INSTRUMENTS + " instruments");
        return;
      }
      withdraw(entry);
      withdraw(twin);
      entry = twin != null ? twin : add(listed);
      assign(entry, number);
    }
    boolean same = entry.listed != null && entry.listed.message().equals(listed.message());
    changes += same && entry.listedOn.equals(day) ? 0 : 1;
    unlist(entry);
    list(entry, listed);
    if (entry.lapsed) {
      entry.lapsed = false;
      entry.published = null;
    }
    publish(entry);
    strategiesByLeg.getOrDefault(number, Set.of()).forEach(this::publish);
    listeners.forEach(
        l -> l.onPreviousClose(number, listed.previousSettlement(), listed.openInterest()));
  }

  /** On a change of day, ends the contracts that have expired or were left without a number. */
  void startDay(LocalDate today) {
    boolean first = day.equals(LocalDate.EPOCH);
    day = today;
    for (Entry entry : first ? List.<Entry>of() : List.copyOf(byId.values())) {
      Instrument last = Objects.requireNonNull(entry.published);
      boolean expired = last.expiry() != null && last.expiry().isBefore(today);
      Integer number = entry.number;
      if (expired || number == null) {
        Instrument.Listing end = expired ? Instrument.Listing.EXPIRED : Instrument.Listing.DELETED;
        sink.publish(last.toBuilder().listing(end).build());
        byId.remove(entry.id);
        changes++;
        unlist(entry);
        if (number != null) {
          byNumber.remove(number);
          listeners.forEach(l -> l.onExpired(number));
        }
      }
    }
    contested.retainAll(
        byId.values().stream()
            .flatMap(entry -> Stream.ofNullable(entry.listed))
            .map(listed -> listed.definition().instrument())
            .collect(Collectors.toSet()));
  }

  /** The same contract as last listed. Two strategies of one day with other legs are two. */
  private @Nullable Entry twinOf(CatalogEntry listed) {
    Entry twin = byIdentity.get(listed.identity());
    CatalogEntry old = twin == null ? null : twin.listed;
    if (twin == null || old == null || !twin.listedOn.equals(day)) {
      return twin;
    }
    boolean otherLegs = old.shortLeg() != listed.shortLeg() || old.longLeg() != listed.longLeg();
    return otherLegs && !legsOf(old).isEmpty() ? null : twin;
  }

  /** Whether the number's holder is the contract now listed, perhaps with an amended detail. */
  private static boolean isStill(Entry holder, CatalogEntry listed, @Nullable Entry twin) {
    CatalogEntry old = holder.listed;
    return old == null
        || old.identity().equals(listed.identity())
        || (twin == null
            && old.definition().right() == listed.definition().right()
            && old.definition().instrument().equals(listed.definition().instrument()));
  }

  private Entry add(CatalogEntry listed) {
    InstrumentId wanted = listed.definition().instrument();
    Entry holder = byId.get(wanted);
    InstrumentId id = wanted;
    if (holder != null || contested.contains(wanted)) {
      id = numbered(wanted, listed.number());
      sink.counter("id_collisions").increment();
      sink.warn(
          "id-collision",
          "two contracts would both be %s, so number %d is %s: name it in the instruments file"
              .formatted(wanted, listed.number(), id));
    }
    if (holder != null && holder.row == null && holder.number != null) {
      contested.add(wanted);
      rename(holder, holder.number, numbered(wanted, holder.number));
    }
    Entry entry = new Entry(id, null);
    byId.put(id, entry);
    return entry;
  }

  private InstrumentId numbered(InstrumentId wanted, int number) {
    InstrumentId id = InstrumentId.of(market, wanted.symbol() + " #" + number);
    for (int tries = 2; byId.containsKey(id); tries++) {
      id = InstrumentId.of(market, wanted.symbol() + " #" + number + "-" + tries);
    }
    return id;
  }

  private void rename(Entry entry, int number, InstrumentId id) {
    Instrument former = Objects.requireNonNull(entry.published);
    sink.publish(former.toBuilder().listing(Instrument.Listing.DELETED).build());
    byId.remove(entry.id);
    entry.id = id;
    byId.put(id, entry);
    publish(entry);
    strategiesByLeg.getOrDefault(number, Set.of()).forEach(this::publish);
  }

  private void assign(Entry entry, int number) {
    entry.number = number;
    entry.published = null;
    byNumber.put(number, entry);
  }

  private void withdraw(@Nullable Entry entry) {
    if (entry != null && entry.number != null) {
      int number = entry.number;
      entry.number = null;
      byNumber.remove(number);
      // What has come under a lapsed number belongs to its next holder.
      if (!entry.lapsed) {
        listeners.forEach(l -> l.onNumberWithdrawn(number));
      }
    }
  }

  private void list(Entry entry, CatalogEntry listed) {
    entry.listed = listed;
    entry.listedOn = day;
    byIdentity.put(listed.identity(), entry);
    for (int leg : legNumbers(listed)) {
      strategiesByLeg.computeIfAbsent(leg, key -> new LinkedHashSet<>()).add(entry);
    }
  }

  private void unlist(Entry entry) {
    if (entry.listed != null) {
      byIdentity.remove(entry.listed.identity(), entry);
      for (int leg : legNumbers(entry.listed)) {
        strategiesByLeg.computeIfPresent(
            leg, (key, entries) -> entries.remove(entry) && entries.isEmpty() ? null : entries);
      }
    }
  }

  private void publish(Entry entry) {
    Integer number = entry.number;
    if (number == null) {
      return;
    }
    InstrumentBuilder builder =
        Instrument.builder(entry.id).detail("instrument_number", number.toString());
    if (entry.row != null) {
      builder.fillFrom(entry.row);
    }
    if (entry.listed != null) {
      // The leg numbers of an earlier day's listing may mean other contracts by now.
      Instrument stale = entry.listedOn.equals(day) ? null : entry.published;
      builder.legs(stale != null ? stale.legs() : legsOf(entry.listed));
      builder.fillFrom(entry.listed.definition());
    }
    builder.detail(Instrument.PARTIAL_LIST, partial && isListedFuture(entry) ? "true" : null);
    Instrument definition = builder.build();
    if (!definition.equals(entry.published)) {
      entry.published = definition;
      sink.publish(definition);
      if (!entry.lapsed) {
        listeners.forEach(l -> l.onDefined(number, definition));
      }
    }
  }

  /** Both legs, or none until both have names. */
  private List<Instrument.Leg> legsOf(CatalogEntry listed) {
    Entry bought = byNumber.get(listed.longLeg());
    Entry sold = byNumber.get(listed.shortLeg());
    if (bought == null
        || sold == null
        || bought.lapsed
        || sold.lapsed
        || legNumbers(listed).isEmpty()) {
      return List.of();
    }
    return List.of(
        new Instrument.Leg(sold.id, Side.SELL, Amount.ONE, Prices.NONE),
        new Instrument.Leg(bought.id, Side.BUY, Amount.ONE, Prices.NONE));
  }

  private static List<Integer> legNumbers(CatalogEntry listed) {
    boolean both = listed.shortLeg() != 0 && listed.longLeg() != 0;
    return both ? List.of(listed.shortLeg(), listed.longLeg()) : List.of();
  }
}
