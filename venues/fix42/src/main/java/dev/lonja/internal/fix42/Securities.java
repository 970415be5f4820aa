package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.HeldBook;
import dev.lonja.internal.fix.InstrumentIds;
import dev.lonja.internal.fix.RawFields;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A feed's instruments, which FIX 4.2 defines only by what each snapshot says of its own.
 *
 * <p>A contract's id is its name. If several contracts have one name, none of them keeps the plain
 * id: each id also holds the fields in which the contracts differ, whichever came first.
 */
final class Securities {
  static final Rule SHARED_NAME =
      new Rule(
          "shared_name",
          "Two contracts have one name, so their ids also hold the fields in which they differ.");

  private static final int MAX_NAME = 255;
  private static final int MAX_NAMESAKES = 1_000;

  /** The SecurityID, multiplier and currency, which a venue may change between trading days. */
  private static final Set<Integer> MAY_CHANGE_OVERNIGHT = Set.of(48, 231, 15);

  private static final Reason RENAMED =
      new Reason(
          Reason.Code.AWAITING_REFRESH, "the last snapshot may have been another contract's");

  private final int sizeScale;
  private final SharedNames sharedNames;
  private final Requests requests;
  private final EventSink sink;
  private final InstrumentIds ids;
  private final Set<Security> all = new LinkedHashSet<>();
  private final Map<String, List<Security>> byName = new HashMap<>();

  /** The symbols that the venue sends although the feed has not asked for them. */
  private final Map<String, Subscription> unasked = new HashMap<>();

  /** Each security by what its last snapshot said of it, which the next will most likely repeat. */
  private final Map<RawFields, Security> byHead = new HashMap<>();

  Securities(
      String market, int sizeScale, SharedNames sharedNames, Requests requests, EventSink sink) {
    this.sizeScale = sizeScale;
    this.sharedNames = sharedNames;
    this.requests = requests;
    this.sink = sink;
    ids = new InstrumentIds(market, sink);
  }

  Collection<Security> all() {
    return all;
  }

  /** What a message about this symbol belongs to, if that can be told. */
  @Nullable Subscription subscriptionOf(FixMessage message, @Nullable String symbol) {
    Subscription known = symbol == null ? null : unasked.get(symbol);
    return known != null ? known : requests.subscriptionOf(message, symbol);
  }

  /** Announces and forgets the contracts that have ended. */
  void beginDay(LocalDate day) {
    for (Security security : all.stream().filter(each -> each.hasEnded(day)).toList()) {
      end(security, Instrument.Listing.EXPIRED);
      String name = security.identity.name();
      if (byName.getOrDefault(name, List.of()).isEmpty()) {
        byName.remove(name);
        sharedNames.remove(name);
      }
    }
    unasked.values().removeIf(subscription -> subscription.securities.isEmpty());
  }

  /** The security that a snapshot's fields name. A new or changed definition is published. */
  Security identify(Snapshot snapshot, FixMessage message, LocalDate today, long nowNs) {
    Security security = byHead.get(snapshot.head);
    if (security == null) {
      Identity stated = snapshot.identity(message);
      security = place(stated, find(stated, today), message, nowNs);
      security.lastStated = stated;
      showFlags(security, stated);
      byHead.remove(security.head, security);
      security.head = snapshot.head.copy();
      byHead.put(security.head, security);
    }
    return security;
  }

  private @Nullable Security find(Identity stated, LocalDate today) {
    List<Security> namesakes = byName.getOrDefault(stated.name(), List.of());
    List<Security> fitting =
        namesakes.stream().filter(each -> stated.conflictsWith(each.identity).isEmpty()).toList();
    Set<Integer> tags = sharedNames.tagsOf(stated.name());
    if (fitting.size() > 1
        || (!tags.isEmpty() && tags.stream().noneMatch(stated.fields()::containsKey))) {
      throw new BadMessage(
          "several contracts are named " + stated.name() + ", and tags " + tags + " name none");
    }
    if (tags.isEmpty() && fitting.isEmpty() && namesakes.size() == 1) {
      Security only = namesakes.get(0);
      if (only.heardOn.isBefore(today)
          && MAY_CHANGE_OVERNIGHT.containsAll(stated.conflictsWith(only.identity))) {
        return only;
      }
    }
    if (fitting.isEmpty()) {
      checkRoomFor(stated, namesakes);
    }
    return fitting.isEmpty() ? null : fitting.get(0);
  }

  private void checkRoomFor(Identity stated, List<Security> namesakes) {
    if (all.size() >= Limits.INSTRUMENTS) {
      throw new BadMessage("the feed already has its limit of " + all.size() + " instruments");
    }
    if (namesakes.size() >= MAX_NAMESAKES) {
      throw new BadMessage(MAX_NAMESAKES + " contracts are already named " + stated.name());
    }
    if (stated.name().length() > MAX_NAME) {
      throw new BadMessage("the instrument's name has more than " + MAX_NAME + " characters");
    }
  }

  /** Gives a contract, and each other contract of its name, the id that it must now have. */
  private Security place(
      Identity stated, @Nullable Security known, FixMessage message, long nowNs) {
    Identity identity = known == null ? stated : known.identity.updatedBy(stated);
    String name = identity.name();
    List<Security> others = new ArrayList<>(byName.getOrDefault(name, List.of()));
    others.remove(known);
    boolean moreTags = false;
    for (Security other : others) {
      moreTags |= sharedNames.add(name, identity.conflictsWith(other.identity));
    }
    if (moreTags) {
      sink.count(SHARED_NAME);
      sink.warn(
          "same-id",
          "several contracts are named %s, so each has a longer id, such as %s"
              .formatted(name, identity.nameWith(sharedNames.tagsOf(name))));
      others.forEach(other -> update(other, other.identity, nowNs));
    }
    if (known == null) {
      // Fields that named one contract until now may also fit the new contract.
      others.forEach(other -> byHead.remove(other.head, other));
    }
    if (known != null) {
      return update(known, identity, nowNs);
    }
    Subscription subscription = subscriptionOf(message, identity.symbol());
    return add(
        identity,
        subscription != null
            ? subscription
            : unasked.computeIfAbsent(identity.symbol(), Subscription::new));
  }

  private Security update(Security security, Identity identity, long nowNs) {
    if (security.name.equals(fullName(identity))) {
      define(security, identity);
      return security;
    }
    end(security, Instrument.Listing.DELETED);
    Security renamed = add(identity, security.subscription);
    renamed.heardOn = security.heardOn;
    renamed.lastStated = security.lastStated;
    renamed.trades.continueFrom(security.trades);
    HeldBook book = security.book;
    if (book != null) {
      boolean isItsOwn = book.isWhole && fullName(security.lastStated).equals(renamed.name);
      renamed.book = book;
      book.publish(sink, renamed.id, isItsOwn ? null : RENAMED);
    }
    requests.refresh(renamed.subscription, nowNs);
    return renamed;
  }

  private Security add(Identity identity, Subscription subscription) {
    String name = fullName(identity);
    Security security = new Security(ids.claim(name), name, identity, subscription);
    all.add(security);
    byName.computeIfAbsent(identity.name(), unused -> new ArrayList<>()).add(security);
    subscription.securities.add(security);
    define(security, identity);
    return security;
  }

  private void end(Security security, Instrument.Listing listing) {
    if (security.definition != null) {
      sink.publish(security.definition.toBuilder().listing(listing).build());
    }
    ids.release(security.id);
    all.remove(security);
    byHead.remove(security.head, security);
    byName.getOrDefault(security.identity.name(), new ArrayList<>()).remove(security);
    security.subscription.securities.remove(security);
  }

  private String fullName(Identity identity) {
    return identity.nameWith(sharedNames.tagsOf(identity.name()));
  }

  private void define(Security security, Identity identity) {
    Instrument definition = identity.define(security.id).sizeScale(sizeScale).build();
    if (!definition.equals(security.definition)) {
      sink.publish(definition);
    }
    security.definition = definition;
    security.identity = identity;
  }

  private void showFlags(Security security, Identity stated) {
    Map<String, String> flags =
        new HashMap<>(
            Map.of("FinancialStatus", stated.get(291), "CorporateAction", stated.get(292)));
    flags.values().removeIf(String::isEmpty);
    if (!flags.equals(security.flags)) {
      security.flags = flags;
      sink.publish(
          new Status(security.id, Phase.UNKNOWN, Prices.NONE, Prices.NONE, Times.NONE, flags));
    }
  }
}
