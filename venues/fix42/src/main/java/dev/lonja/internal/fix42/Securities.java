package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.InstrumentIds;
import dev.lonja.internal.fix.RawFields;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A feed's instruments, which FIX 4.2 defines only by what each snapshot says of its own. */
final class Securities {
  private static final int MAX_NAME = 255;

  private final int sizeScale;
  private final EventSink sink;
  private final InstrumentIds ids;
  private final TradeKeys tradeKeys = new TradeKeys();
  private final Map<String, Security> byKey = new HashMap<>();
  private final Map<String, Security> byName = new HashMap<>();
  private final Map<String, List<Security>> bySymbol = new HashMap<>();

  /** Each security by what its last snapshot said of it, which the next will most likely repeat. */
  private final Map<RawFields, Security> byIdentity = new HashMap<>();

  Securities(String market, int sizeScale, EventSink sink) {
    this.sizeScale = sizeScale;
    this.sink = sink;
    ids = new InstrumentIds(market, sink);
  }

  Collection<Security> all() {
    return byKey.values();
  }

  List<Security> withSymbol(String symbol) {
    return bySymbol.getOrDefault(symbol, List.of());
  }

  /** Announces and forgets the contracts that have ended. */
  void beginDay(LocalDate day) {
    for (Security security : byKey.values()) {
      if (security.definition != null && security.hasEnded(day)) {
        sink.publish(security.definition.toBuilder().listing(Instrument.Listing.EXPIRED).build());
        ids.release(security.id);
        security.definition = null;
      }
    }
    byKey.values().removeIf(security -> security.definition == null);
    byIdentity.values().removeIf(security -> security.definition == null);
    byName.values().removeIf(security -> security.definition == null);
    bySymbol.values().forEach(list -> list.removeIf(security -> security.definition == null));
    bySymbol.values().removeIf(List::isEmpty);
  }

  /** The security that a snapshot's fields name. A new or changed definition is published. */
  Security identify(Snapshot snapshot, FixMessage message) {
    Security security = byIdentity.get(snapshot.head);
    if (security == null) {
      Identity identity = snapshot.identity(message);
      security = find(identity);
      define(security, identity);
      byIdentity.remove(security.head);
      security.head = snapshot.head.copy();
      byIdentity.put(security.head, security);
    }
    return security;
  }

  private Security find(Identity identity) {
    String key = identity.key();
    Security security = byKey.get(key);
    if (security != null) {
      return security;
    }
    if (byKey.size() >= Limits.INSTRUMENTS) {
      throw new BadMessage("the feed already has its limit of " + byKey.size() + " instruments");
    }
    if (identity.name().length() > MAX_NAME) {
      throw new BadMessage("the instrument's name has more than " + MAX_NAME + " characters");
    }
    security = byName.get(identity.name());
    if (security == null || identity.conflictsWith(security.identity)) {
      security = new Security(ids.claim(identity.name()), identity, tradeKeys);
      byName.putIfAbsent(identity.name(), security);
      bySymbol.computeIfAbsent(identity.symbol(), unused -> new ArrayList<>()).add(security);
    }
    byKey.put(key, security);
    return security;
  }

  private void define(Security security, Identity identity) {
    InstrumentBuilder builder = identity.define(security.id).sizeScale(sizeScale);
    Instrument definition =
        (security.definition == null ? builder : builder.fillFrom(security.definition)).build();
    if (!definition.equals(security.definition)) {
      sink.publish(definition);
    }
    security.definition = definition;
    security.identity = identity;
    Map<String, String> flags =
        new HashMap<>(
            Map.of("FinancialStatus", identity.get(291), "CorporateAction", identity.get(292)));
    flags.values().removeIf(String::isEmpty);
    if (!flags.equals(security.flags)) {
      security.flags = flags;
      sink.publish(
          new Status(security.id, Phase.UNKNOWN, Prices.NONE, Prices.NONE, Times.NONE, flags));
    }
  }
}
