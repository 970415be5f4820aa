package dev.lonja.internal.meffgate;

import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.StatisticsBuilder;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import org.jspecify.annotations.Nullable;

/** All that the gateway has said of one contract, since each message gives only what changed. */
final class MeffGateContract {
  static final int BIDS = 1;
  static final int ASKS = 2;
  static final int BOTH = BIDS | ASKS;

  final InstrumentId id;
  @Nullable Instrument definition;
  @Nullable TradingMode mode;

  /** Whether its definition has come since the last snapshot began. */
  boolean listed;

  /** Whether any message has named it on this trading day. */
  boolean mentioned = true;

  /** A side as it was sent. It is kept only while a rule may need it again. */
  @Nullable LevelBuffer bids;

  @Nullable LevelBuffer asks;
  long bookTimeNs;

  /** The sides that have come since the last snapshot began. */
  int namedSides;

  /** The sides that may be wrong until they come again, and why. */
  int doubtfulSides;

  @Nullable Reason doubt;

  String tradingStatus = "";
  String haltReason = "";

  /** Whether the gateway halted this very contract, and gave a reason. */
  boolean haltedAlone;

  /** The status that its family was given during such a halt, or empty. */
  String familyStatus = "";

  long lowLimit = Prices.NONE;
  long highLimit = Prices.NONE;
  @Nullable Status status;

  /** Null until its first statistics since the last snapshot began. */
  @Nullable StatisticsBuilder statistics;

  long volume = Sizes.NONE;

  final OpeningPrice opening = new OpeningPrice();

  /** How the volume moved in a message of its own, for a trade that has yet to come. */
  long volumeAhead;

  /** The size of its last trade, if the volume has yet to move for that trade. */
  long volumeDue;

  /** How the volume moved in its last message, if that had no trade. */
  long lastRise;

  /** Whether its statistics have changed in a replay of the whole day, and wait for its end. */
  boolean figuresHeld;

  /** Whether it has had statistics in this business session, on any connection. */
  boolean hadFigures;

  /** When its only figures so far were sent, if they seemed a snapshot's and had only a volume. */
  long onlyVolumeNs = Times.NONE;

  @Nullable Trade lastCountertrade;

  MeffGateContract(InstrumentId id) {
    this.id = id;
  }

  /** Forgets whatever the gateway is about to send afresh. */
  void reset() {
    listed = false;
    bids = null;
    asks = null;
    namedSides = 0;
    doubtfulSides = 0;
    doubt = null;
    tradingStatus = "";
    haltReason = "";
    haltedAlone = false;
    familyStatus = "";
    lowLimit = Prices.NONE;
    highLimit = Prices.NONE;
    status = null;
    forgetFigures();
  }

  void forgetFigures() {
    statistics = null;
    volume = Sizes.NONE;
    volumeAhead = 0;
    volumeDue = 0;
    lastRise = 0;
    figuresHeld = false;
    lastCountertrade = null;
    opening.reset();
  }

  Phase phase() {
    return status == null ? Phase.UNKNOWN : status.phase();
  }

  void distrust(Reason why) {
    doubtfulSides = BOTH;
    doubt = why;
  }

  boolean hasBook() {
    return namedSides != 0;
  }

  boolean isStrategy() {
    return definition != null && definition.kind() == Instrument.Kind.STRATEGY;
  }

  boolean isOption() {
    return definition != null && definition.kind() == Instrument.Kind.OPTION;
  }
}
