package dev.lonja.internal.monitor;

import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Every instrument, kept by the loop where other threads can list it without asking the hub. */
public final class Catalogue {
  private final Map<InstrumentId, Instrument> instruments = new ConcurrentHashMap<>();
  private final AtomicLong version = new AtomicLong();

  /** Rises after each change. */
  public long version() {
    return version.get();
  }

  public Map<InstrumentId, Instrument> instruments() {
    return Collections.unmodifiableMap(instruments);
  }

  void define(Instrument definition) {
    if (definition.listing() == Instrument.Listing.LISTED) {
      instruments.put(definition.instrument(), definition);
    } else {
      instruments.remove(definition.instrument());
    }
    version.incrementAndGet();
  }

  /** Lists an instrument that has prices, even if its venue never defines it. */
  void mention(InstrumentId id) {
    if (!instruments.containsKey(id)) {
      define(Instrument.builder(id).build());
    }
  }
}
