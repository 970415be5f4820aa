package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixCodes;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Security List (y). The specification promises one contract in each; more are read too.
 */
final class SecurityList {
  /** A contract and what the message says it is. The symbol is spelt as it was sent. */
  record Item(MexFixContract contract, String symbol, Instrument definition) {}

  private SecurityList() {}

  static List<Item> read(FixMessage message, MexFixContracts contracts) {
    List<Draft> drafts = new ArrayList<>();
    long declared = -1;
    message.rewind();
    while (message.next()) {
      if (message.tag() == 146) {
        declared = message.number();
      } else if (message.tag() == 55) {
        drafts.add(new Draft(contracts.named(message), message.latin1()));
      } else if (!drafts.isEmpty()) {
        drafts.get(drafts.size() - 1).read(message, contracts);
      }
    }
    if (declared >= 0) {
      FixMessage.checkCount(146, declared, drafts.size());
    }
    return drafts.stream().map(Draft::finish).toList();
  }

  private static final class LegDraft {
    final InstrumentId instrument;
    Amount ratio = Amount.ONE;
    @Nullable Side side;

    LegDraft(InstrumentId instrument) {
      this.instrument = instrument;
    }

    Instrument.Leg finish() {
      if (side == null) {
        throw new BadMessage("the leg " + instrument + " has no side (624)");
      }
      return new Instrument.Leg(instrument, side, ratio, Prices.NONE);
    }
  }

  private static final class Draft {
    private final MexFixContract contract;
    private final String symbol;
    private final InstrumentBuilder builder;
    private final List<LegDraft> legs = new ArrayList<>();
    private long declaredLegs = -1;
    private String cfi = "";
    private @Nullable String group;

    Draft(MexFixContract contract, String symbol) {
      this.symbol = symbol;
      this.contract = contract;
      this.builder = Instrument.builder(contract.id);
    }

    void read(FixMessage field, MexFixContracts contracts) {
      switch (field.tag()) {
        case 48 -> group = field.text();
        case 455 -> builder.detail("SecurityAltID", field.text());
        case 461 -> cfi = field.text();
        case 200 -> builder.maturity(field.maturity());
        case 541 -> builder.expiry(field.date());
        case 225 -> builder.detail("IssueDate", field.date().toString());
        case 202 -> builder.strike(field.price());
        case 231 -> builder.multiplier(field.amount());
        case 107 -> builder.description(field.text());
        case 6138 -> builder.tick(field.price());
        case 311 -> builder.underlying(InstrumentId.tidy(field.text()));
        case 15 -> builder.currency(field.text());
        case 555 -> declaredLegs = field.number();
        case 600 -> legs.add(new LegDraft(contracts.named(field).id));
        case 623 -> lastLeg().ratio = field.amount();
        case 624 -> lastLeg().side = FixCodes.legSide(field);
        default -> {}
      }
    }

    Item finish() {
      if (!legs.isEmpty()) {
        FixMessage.checkCount(555, declaredLegs, legs.size());
      }
      Instrument.Kind kind = kind();
      if (kind == Instrument.Kind.OPTION && (cfi.startsWith("OC") || cfi.startsWith("OP"))) {
        builder.right(cfi.startsWith("OC") ? Instrument.Right.CALL : Instrument.Right.PUT);
      }
      builder.kind(kind).cfi(cfi.isEmpty() ? null : cfi).root(root()).detail("SecurityID", group);
      return new Item(
          contract, symbol, builder.legs(legs.stream().map(LegDraft::finish).toList()).build());
    }

    private Instrument.Kind kind() {
      if (!legs.isEmpty() || cfi.startsWith("M", 1)) {
        return Instrument.Kind.STRATEGY;
      }
      return switch (cfi.isEmpty() ? 'X' : cfi.charAt(0)) {
        case 'F' -> Instrument.Kind.FUTURE;
        case 'O' -> Instrument.Kind.OPTION;
        case 'S' -> Instrument.Kind.SWAP;
        default -> Instrument.Kind.OTHER;
      };
    }

    /**
     * The class that begins a symbol is what INTRA calls the product; the group may be a number.
     */
    private @Nullable String root() {
      String tidy = contract.id.symbol();
      int space = tidy.indexOf(' ');
      return space > 0 ? tidy.substring(0, space) : group;
    }

    private LegDraft lastLeg() {
      if (legs.isEmpty()) {
        throw new BadMessage("a leg does not begin with LegSymbol (600)");
      }
      return legs.get(legs.size() - 1);
    }
  }
}
