package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.InstrumentIds;
import dev.lonja.internal.fix.SymbolTable;
import dev.lonja.internal.model.Instrument;
import java.time.LocalDate;
import java.util.Collection;
import java.util.Iterator;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A feed's contracts, from the first mention of each to its end. */
final class MexFixContracts {
  private static final int MAX_IDLE_DAYS = 3;

  private final EventSink sink;
  private final InstrumentIds ids;
  private final SymbolTable<MexFixContract> table;

  MexFixContracts(String market, Set<String> configured, EventSink sink) {
    InstrumentIds claimed = new InstrumentIds(market, sink);
    this.sink = sink;
    this.ids = claimed;
    this.table =
        new SymbolTable<>(
            symbol -> new MexFixContract(claimed.claim(symbol), configured.contains(symbol)));
  }

  /** The contract that the current field names, defined or not. */
  MexFixContract named(FixMessage field) {
    MexFixContract contract = table.obtain(field);
    contract.idleDays = 0;
    return contract;
  }

  Collection<MexFixContract> all() {
    return table.values();
  }

  /** Announces and forgets what has expired, or what the venue has long stopped listing. */
  void retire(LocalDate today) {
    boolean venueSpoke = all().stream().anyMatch(contract -> contract.idleDays == 0);
    for (Iterator<MexFixContract> contracts = all().iterator(); contracts.hasNext(); ) {
      MexFixContract contract = contracts.next();
      contract.idleDays += venueSpoke ? 1 : 0;
      Instrument.Listing end = endOf(contract, today);
      if (end != null) {
        announce(contract, end);
        contracts.remove();
        ids.release(contract.id);
      }
    }
  }

  private static Instrument.@Nullable Listing endOf(MexFixContract contract, LocalDate today) {
    LocalDate expiry = contract.definition == null ? null : contract.definition.expiry();
    if (expiry != null && expiry.isBefore(today)) {
      return Instrument.Listing.EXPIRED;
    }
    return contract.idleDays > MAX_IDLE_DAYS ? Instrument.Listing.DELETED : null;
  }

  private void announce(MexFixContract contract, Instrument.Listing end) {
    if (contract.definition != null) {
      sink.publish(contract.definition.toBuilder().listing(end).build());
    } else if (contract.published) {
      sink.publish(Instrument.builder(contract.id).listing(end).build());
    }
  }
}
