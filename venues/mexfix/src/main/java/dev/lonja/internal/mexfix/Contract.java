package dev.lonja.internal.mexfix;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Rfq;
import org.jspecify.annotations.Nullable;

/** All that a feed remembers of one symbol. The feed's thread owns it. */
final class Contract {
  final InstrumentId id;
  final ContractStatus status = new ContractStatus();
  final Volume volume = new Volume();

  @Nullable Instrument definition;
  @Nullable Figures figures;

  /** Its last book, while that is live. */
  @Nullable Book book;

  /** Whether any event about it has gone out, which the mention of a leg is not. */
  boolean published;

  /** The open indication of interest, or the cancellation that ended it. */
  @Nullable Rfq interest;

  /** Whether its book was distrusted on this connection, and the venue has yet to send one. */
  boolean bookOwed;

  /** Whether it was added during the day, and the venue has refused its own subscription. */
  boolean pricesRefused;

  /** Trading days on which the venue spoke of other contracts, since it last spoke of this. */
  int idleDays;

  Contract(InstrumentId id) {
    this.id = id;
  }
}
