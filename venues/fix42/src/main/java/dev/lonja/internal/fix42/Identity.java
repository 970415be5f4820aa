package dev.lonja.internal.fix42;

import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** What a snapshot says of its instrument, by tag, with each value in its one canonical form. */
record Identity(Map<Integer, String> fields) {
  /** Tags that are not in the name, yet tell two instruments apart if both have them. */
  static final List<Integer> DISTINCTIONS = List.of(55, 167, 223, 207, 48, 231, 15);

  private static final Map<Integer, String> DETAILS =
      Map.of(
          65, "SymbolSfx",
          48, "SecurityID",
          22, "IDSource",
          167, "SecurityType",
          206, "OptAttribute",
          223, "CouponRate",
          207, "SecurityExchange",
          106, "Issuer",
          349, "EncodedIssuer",
          351, "EncodedSecurityDesc");

  Identity {
    fields = Map.copyOf(fields);
    if (fields.getOrDefault(55, "").isBlank()) {
      throw new BadMessage("tag 55 is missing");
    }
  }

  static boolean isOfInstrument(int tag) {
    return switch (tag) {
      case 55, 65, 48, 22, 167, 200, 205, 201, 202, 206, 231, 223, 207 -> true;
      case 106, 349, 107, 351, 291, 292, 15 -> true;
      default -> false;
    };
  }

  /** The current field's value, checked and written so that equal values are equal. */
  static String checked(FixMessage field) {
    return switch (field.tag()) {
      case 200 -> field.maturity();
      case 205 -> Long.toString(field.number());
      case 202 -> Prices.format(field.price());
      case 223, 231 -> field.amount().toString();
      case 201 -> {
        if (field.code() != '0' && field.code() != '1') {
          throw field.invalid("0 for a put or 1 for a call");
        }
        yield field.code() == '0' ? "P" : "C";
      }
      default -> field.text();
    };
  }

  String symbol() {
    return get(55);
  }

  /** The symbol, then whatever tells this contract from others of it: {@code ABC 202703 C 50}. */
  String name() {
    return InstrumentId.tidy(
        String.join(
            " ", symbol(), get(65), maturity().replace("-", ""), get(201), get(202), get(206)));
  }

  /** The name, then the value of each of these tags that is stated: {@code ABC 207=N}. */
  String nameWith(Set<Integer> tags) {
    return name()
        + DISTINCTIONS.stream()
            .filter(tag -> tags.contains(tag) && fields.containsKey(tag))
            .map(tag -> " " + tag + "=" + get(tag).replace(' ', '_'))
            .collect(Collectors.joining());
  }

  /** The distinctions that both identities state, with different values. */
  List<Integer> conflictsWith(Identity other) {
    return DISTINCTIONS.stream()
        .filter(tag -> fields.containsKey(tag) && other.fields.containsKey(tag))
        .filter(tag -> !get(tag).equals(other.get(tag)))
        .toList();
  }

  /** This identity, with the fields of a newer snapshot of the same contract in it. */
  Identity updatedBy(Identity newer) {
    Map<Integer, String> merged = new HashMap<>(fields);
    merged.putAll(newer.fields);
    return new Identity(merged);
  }

  InstrumentBuilder define(InstrumentId id) {
    InstrumentBuilder builder =
        Instrument.builder(id)
            .kind(kind())
            .root(symbol())
            .currency(fields.get(15))
            .description(fields.getOrDefault(351, fields.get(107)))
            .isin(get(22).equals("4") ? fields.get(48) : null);
    if (fields.containsKey(200)) {
      String maturity = maturity();
      builder.maturity(maturity).expiry(fields.containsKey(205) ? LocalDate.parse(maturity) : null);
    }
    if (fields.containsKey(201)) {
      builder.right(get(201).equals("C") ? Instrument.Right.CALL : Instrument.Right.PUT);
    }
    if (fields.containsKey(202)) {
      builder.strike(Prices.parse(get(202)));
    }
    if (fields.containsKey(231)) {
      builder.multiplier(Amount.of(new BigDecimal(get(231))));
    }
    DETAILS.forEach((tag, name) -> builder.detail(name, fields.get(tag)));
    return builder;
  }

  String get(int tag) {
    return fields.getOrDefault(tag, "");
  }

  private String maturity() {
    if (!fields.containsKey(205) || !fields.containsKey(200)) {
      return get(200);
    }
    YearMonth month = YearMonth.parse(get(200).substring(0, 7));
    long day = Long.parseLong(get(205));
    if (day < 1 || day > month.lengthOfMonth()) {
      throw new BadMessage("205=" + day + " is not a day of " + month);
    }
    return month.atDay((int) day).toString();
  }

  private Instrument.Kind kind() {
    return switch (get(167)) {
      case "FUT" -> Instrument.Kind.FUTURE;
      case "OPT" -> Instrument.Kind.OPTION;
      default -> Instrument.Kind.OTHER;
    };
  }
}
