package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.HeldBook;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Side;
import org.jspecify.annotations.Nullable;

/** All that a feed remembers of one symbol. The feed's thread owns it. */
final class MexFixContract {
  final InstrumentId id;
  final ContractStatus status = new ContractStatus();
  final Coverage coverage = new Coverage();
  final Recaps.State statistics = new Recaps.State();

  /** Whether the {@code symbols} setting names it. */
  final boolean configured;

  /** Its definition as the venue sent it. */
  @Nullable Instrument definition;

  /** Its last book, which is read only while it is whole or has an {@link #omittedSide}. */
  final HeldBook book = new HeldBook();

  /** If it was added on this connection, the subscription that may or may not cover it. */
  @Nullable Request earlierSubscription;

  /** The side that an update left out, while that keeps its book in doubt. */
  @Nullable Side omittedSide;

  /** The single request that has brought one message without a book, since its last book. */
  @Nullable Request booklessUnder;

  /** Whether that message had no entries at all. */
  boolean booklessWasEmpty;

  /** Whether any event about it has gone out, which the mention of a leg is not. */
  boolean published;

  /** Whether it has come in answer to a request for more than was configured. */
  boolean unwanted;

  /** The open indication of interest. */
  @Nullable Rfq interest;

  /** Whether its book was distrusted on this connection, and the venue has yet to send one. */
  boolean bookOwed;

  /** Whether the venue has refused a subscription to this contract alone. */
  boolean pricesRefused;

  boolean isRate;

  /** Whether {@link #isRate} comes from its own books, and not from its product. */
  boolean quotationSeen;

  /** Trading days on which the venue spoke of other contracts, since it last spoke of this. */
  int idleDays;

  MexFixContract(InstrumentId id, boolean configured) {
    this.id = id;
    this.configured = configured;
  }

  /** Whether an answer to this request is about a contract that the feed did not select. */
  boolean isUnwantedUnder(Request request) {
    boolean surplus = request.wide && !configured;
    unwanted |= surplus;
    return surplus;
  }
}
