package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Status;
import java.util.HashMap;
import java.util.Map;

/** What Security Status messages (f) have said of one contract. A field left out is unchanged. */
final class ContractStatus {
  private static final String FLASHING = "15";

  private Phase own = Phase.UNKNOWN;
  private Phase shown = Phase.UNKNOWN;
  private String code = "";
  private long lowLimit = Prices.NONE;
  private long highLimit = Prices.NONE;
  private boolean bidFlashing;
  private boolean askFlashing;

  /** Whether a change of {@link #own} may have been missed. */
  private boolean outdated;

  /** Takes in a message, whole or not at all, and says whether its code is a known one. */
  boolean read(FixMessage message) {
    long low = message.find(333) ? message.price() : lowLimit;
    long high = message.find(332) ? message.price() : highLimit;
    String side = message.textOf(58, "").strip();
    String status = message.textOf(326, "");
    lowLimit = low;
    highLimit = high;
    if (status.isEmpty()) {
      return true;
    }
    code = status;
    bidFlashing = side.equals("1") ? status.equals(FLASHING) : bidFlashing;
    askFlashing = side.equals("2") ? status.equals(FLASHING) : askFlashing;
    own =
        switch (status) {
          case "2" -> Phase.HALTED;
          case "3" -> Phase.TRADING;
          case "21" -> Phase.AUCTION;
          case FLASHING -> own == Phase.UNKNOWN || outdated ? Phase.TRADING : own;
          default -> Phase.UNKNOWN;
        };
    outdated = false;
    return own != Phase.UNKNOWN;
  }

  /** The end of a flash may have been missed, and a snapshot would not tell of it. */
  void forgetFlashing() {
    bidFlashing = false;
    askFlashing = false;
    outdated = true;
  }

  void forgetDay() {
    own = Phase.UNKNOWN;
    code = "";
    lowLimit = Prices.NONE;
    highLimit = Prices.NONE;
  }

  boolean isInAuction() {
    return own == Phase.AUCTION;
  }

  boolean changesWith(Phase market) {
    return within(market) != shown;
  }

  Status show(InstrumentId id, Phase market, long timeNs) {
    Map<String, String> details = new HashMap<>();
    if (!code.isEmpty()) {
      details.put("SecurityTradingStatus", code);
    }
    if (bidFlashing || askFlashing) {
      Side side = bidFlashing ? Side.BUY : Side.SELL;
      details.put("Flashing", bidFlashing && askFlashing ? "BOTH" : side.name());
    }
    shown = within(market);
    return new Status(id, shown, lowLimit, highLimit, timeNs, details);
  }

  /** Nothing trades unless the market is open, whatever the contract's own status. */
  private Phase within(Phase market) {
    return switch (market) {
      case CLOSED, HALTED -> market;
      case PRE_OPEN -> own == Phase.HALTED ? own : market;
      default -> code.isEmpty() ? market : own;
    };
  }
}
