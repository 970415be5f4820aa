package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixCodes;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** One contract's block of a y or BK, as it is read. */
final class Definition {
  final MeffGateContract contract;

  /** Of the trading modes that it is stipulated for, the one that governs its book. */
  @Nullable TradingMode mode;

  private final MeffGateContracts contracts;
  private final InstrumentBuilder builder;
  private final List<Instrument.Leg> legs = new ArrayList<>();
  private final StringJoiner modes = new StringJoiner(" ");
  private String altId = "";
  private String event = "";
  private String stipulation = "";
  private @Nullable TradingMode stipulated;

  Definition(MeffGateContract contract, MeffGateContracts contracts) {
    this.contract = contract;
    this.contracts = contracts;
    builder = Instrument.builder(contract.id);
  }

  void read(FixMessage field) {
    switch (field.tag()) {
      case 455 -> altId = field.text();
      case 456 -> readAltIdSource(field);
      case 461 -> builder.cfi(field.text());
      case 200 -> builder.maturity(field.maturity());
      case 541 -> builder.expiry(field.date());
      case 202 -> builder.strike(field.price());
      case 231 -> builder.multiplier(field.amount());
      case 969 -> builder.tick(field.price());
      case 201 -> builder.right(right(field.code()));
      case 15 -> builder.currency(field.text());
      case 58 -> builder.description(field.text());
      case 865 -> event = field.text();
      case 866, 867, 868 -> readEvent(field);
      case 233 -> {
        stipulation = field.text();
        stipulated = TradingMode.of(field);
      }
      case 234 -> readStipulation(field);
      case 600 ->
          legs.add(new Instrument.Leg(contracts.idOf(field), Side.BUY, Amount.ONE, Prices.NONE));
      case 623, 624, 566 -> readLeg(field);
      default -> {}
    }
    String name = FieldNames.OF_DEFINITION.get(field.tag());
    if (name != null) {
      builder.detail(name, field.text());
    }
  }

  void keep(Map<String, String> details) {
    details.forEach(builder::detail);
  }

  /** The definition, with whatever the block left out taken from the earlier one. */
  Instrument build(Instrument.Listing listing) {
    builder.listing(listing).legs(legs).quotation(Instrument.Quotation.PRICE);
    if (modes.length() > 0) {
      builder.detail("TradingModes", modes.toString());
    }
    if (contract.definition != null) {
      builder.fillFrom(contract.definition);
    }
    Instrument merged = builder.build();
    Map<String, String> details = merged.details();
    String asset = details.get(FieldNames.SECURITY_ID);
    return builder
        .kind(kind(merged))
        .root(details.getOrDefault(FieldNames.SECURITY_GROUP, asset))
        .underlying(details.getOrDefault("UnderlyingSymbol", asset))
        .description(
            merged.description() != null ? merged.description() : details.get("SecurityDesc"))
        .right(merged.right() != null ? merged.right() : rightOfCfi(merged.cfi()))
        .build();
  }

  private void readAltIdSource(FixMessage field) {
    switch (field.code()) {
      case '4' -> builder.isin(altId);
      case 'J' -> builder.detail("FISN", altId);
      case 'T' -> builder.detail("IssuerLEI", altId);
      default -> builder.detail("SecurityAltID" + field.text(), altId);
    }
  }

  private void readEvent(FixMessage field) {
    if (field.tag() == 866 && event.equals("101")) {
      builder.lastTradingDay(field.date());
    } else {
      builder.detail(FieldNames.ofEvent(event), field.text());
    }
  }

  private void readStipulation(FixMessage field) {
    if (field.code() == 'Y') {
      modes.add(stipulation);
      if (stipulated != null && (mode == null || stipulated.use().compareTo(mode.use()) < 0)) {
        mode = stipulated;
      }
    }
  }

  private void readLeg(FixMessage field) {
    if (legs.isEmpty()) {
      throw new BadMessage("tag " + field.tag() + " comes before any LegSymbol (600)");
    }
    Instrument.Leg leg = legs.remove(legs.size() - 1);
    legs.add(
        new Instrument.Leg(
            leg.instrument(),
            field.tag() == 624 ? FixCodes.legSide(field) : leg.side(),
            field.tag() == 623 ? field.amount() : leg.ratio(),
            field.tag() == 566 ? field.price() : leg.price()));
  }

  private static Instrument.@Nullable Right right(char putOrCall) {
    return switch (putOrCall) {
      case '0', 'P' -> Instrument.Right.PUT;
      case '1', 'C' -> Instrument.Right.CALL;
      default -> null;
    };
  }

  private static Instrument.@Nullable Right rightOfCfi(@Nullable String cfi) {
    return cfi != null && cfi.matches("O[CP].*") ? right(cfi.charAt(1)) : null;
  }

  private static Instrument.Kind kind(Instrument definition) {
    String cfi = Objects.requireNonNullElse(definition.cfi(), "");
    String type = definition.details().getOrDefault(FieldNames.SECURITY_TYPE, "");
    if (!definition.legs().isEmpty() || cfi.startsWith("K") || type.matches("R|E|MLEG")) {
      return Instrument.Kind.STRATEGY;
    } else if (cfi.startsWith("S") || type.equals("W")) {
      return Instrument.Kind.SWAP;
    } else if (cfi.matches("[OH].*") || definition.right() != null || type.matches("O|OPT")) {
      return Instrument.Kind.OPTION;
    }
    return cfi.startsWith("F") || type.matches("F|FUT")
        ? Instrument.Kind.FUTURE
        : Instrument.Kind.OTHER;
  }
}
