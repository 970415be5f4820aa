package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Legs;
import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Phase;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Product;
import dev.lonja.internal.simulator.market.SimulatedContract;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;

/** Writes MEFFGate's sessions, definitions, statuses and news. */
final class ReferenceMessages {
  /** The trading modes of the index, of stocks and of the Bono: book, cross trades, RFQ. */
  static final List<Integer> ALL_MODES = List.of(100, 102, 115, 105, 108, 116, 107, 109, 117);

  static final int BOOK_MODE = 0;
  static final int CROSS_MODE = 1;
  static final int RFQ_MODE = 2;

  private static final int MODES_PER_FAMILY = 3;

  private ReferenceMessages() {}

  /** A contract's TradingSessionID for the book, cross trades or RFQ. */
  static int mode(SimulatedContract contract, int which) {
    int family =
        switch (contract.product().family()) {
          case STOCK -> 1;
          case BOND -> 2;
          default -> 0;
        };
    return ALL_MODES.get(family * MODES_PER_FAMILY + which);
  }

  static String securityType(SimulatedContract contract) {
    return contract.isOption() ? "O" : contract.legs().isEmpty() ? "F" : "R";
  }

  static Entry.Writer session(int mode, boolean open, long timeNs) {
    boolean book = ALL_MODES.indexOf(mode) % MODES_PER_FAMILY == BOOK_MODE;
    int phase = book ? (open ? 3 : 5) : (open ? 203 : 204);
    return to -> {
      Body body = to.start("h").add(335, to.requestId()).add(336, mode).add(625, phase);
      body.flag(325, to.live()).add(340, open ? 2 : 3);
      return Optional.of(body.add(60, to.stamps().timestamp(timeNs)));
    };
  }

  static Entry.Writer definition(SimulatedContract contract) {
    return to -> {
      Body body = to.start("y").add(320, to.requestId()).add(322, to.number()).add(560, 0);
      market(body.add(393, to.subscription().matches()));
      return Optional.of(describe(to.endsList() ? body.flag(893, true) : body, contract));
    };
  }

  static Entry.Writer update(SimulatedContract contract, String action, long timeNs) {
    return to -> {
      Body body = to.start("BK").add(964, to.number()).add(320, to.requestId()).add(980, action);
      return Optional.of(describe(market(body).add(60, to.stamps().timestamp(timeNs)), contract));
    };
  }

  /** The price limits are stated once, as they do not change. */
  static Entry.Writer status(Listing listing, boolean first, long timeNs) {
    SimulatedContract contract = listing.contract();
    Phase phase = listing.phase();
    return to -> {
      Body body = to.start("f").add(324, to.requestId()).add(55, contract.symbol());
      body.flag(325, to.live());
      switch (phase) {
        case TRADING -> body.add(326, 17);
        case AUCTION -> body.add(326, 21);
        case HALTED -> body.add(326, 18).add(327, 101);
      }
      if (first) {
        body.price(332, contract.highLimit()).price(333, contract.lowLimit());
      }
      return Optional.of(body.add(60, to.stamps().timestamp(timeNs)));
    };
  }

  /** Says that every contract on this one's underlying is ready to trade. */
  static Entry.Writer familyTrades(SimulatedContract contract, long timeNs) {
    return to -> {
      Body body = to.start("f").add(324, to.requestId()).add(55, "[N/A]");
      body.add(48, contract.product().underlying()).add(22, 8).flag(325, to.live()).add(326, 17);
      return Optional.of(body.add(60, to.stamps().timestamp(timeNs)));
    };
  }

  static Entry.Writer news(String headline, String text, long timeNs) {
    return to -> {
      Body body = to.start("B").add(42, to.stamps().timestamp(timeNs)).add(61, 0);
      return Optional.of(body.add(148, headline).add(33, 1).add(58, text));
    };
  }

  static Body market(Body body) {
    return body.add(1301, "BMEX").add(1300, "XMRV");
  }

  private static Body describe(Body body, SimulatedContract contract) {
    Product product = contract.product();
    body.add(146, 1).add(55, contract.symbol()).add(48, product.underlying()).add(22, 8);
    body.add(454, 1).add(455, isin(contract)).add(456, 4);
    body.add(1151, product.root()).add(461, contract.cfiCode()).add(167, securityType(contract));
    body.add(200, Stamps.month(contract.expiry())).add(541, Stamps.date(contract.expiry()));
    if (contract.isOption()) {
      body.price(202, contract.strike());
    }
    body.add(231, product.multiplier()).price(969, product.tick()).add(1193, "C");
    if (contract.isOption()) {
      body.add(1194, 0).add(201, contract.kind() == SimulatedContract.Kind.CALL ? 1 : 0);
    }
    int decimals = new BigDecimal(Prices.text(product.tick())).scale();
    body.add(107, product.description()).add(864, 2);
    body.add(865, 101).add(866, Stamps.date(contract.expiry())).add(865, 114).add(868, decimals);
    body.add(562, 1).add(561, 1).add(15, "EUR").add(232, MODES_PER_FAMILY);
    for (int which = 0; which < MODES_PER_FAMILY; which++) {
      body.add(233, mode(contract, which)).flag(234, true);
    }
    return Legs.append(body, contract);
  }

  /** Shaped like an ISIN; its last digit is no check digit. */
  private static String isin(SimulatedContract contract) {
    return "ES0B" + (10_000_000 + Math.floorMod(contract.symbol().hashCode(), 90_000_000));
  }
}
