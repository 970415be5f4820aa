package dev.lonja.internal.intra;

import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The derivatives markets DV (currencies and rates), MA (dollar options) and MX (stocks and their
 * index), which open, rest and close apart. Each is one bit of a set.
 */
final class Segments {
  /** The detail of a definition that gives its market's code. */
  static final String DETAIL = "segment";

  /** The markets' codes in a system event, in the order of their bits. */
  static final String CODES = "VMX";

  static final int DV = 1;
  static final int MA = 2;
  static final int MX = 4;
  static final int ALL = DV | MA | MX;

  private static final Set<String> DOLLAR_ROOTS = Set.of("DA", "DEUA");
  private static final Set<String> INDEX_ROOTS = Set.of("IPC", "IP", "MIP");
  private static final Pattern CURRENCY_AND_RATE_ROOTS =
      Pattern.compile("EURO|TE28|TIEF|CE91|UDI|M\\d{1,2}|SW\\d\\d");

  private Segments() {}

  /** The markets that a system event's code names. */
  static int ofCode(char code) {
    int index = CODES.indexOf(code);
    if (index >= 0) {
      return 1 << index;
    }
    return Codes.isBlank(code) ? ALL : 0;
  }

  /**
   * The market of a contract, or all that it may be in. The catalog does not say, so it is taken
   * from the instruments file, the product, or the underlying asset in the CFI code.
   */
  static int of(@Nullable Instrument definition) {
    if (definition == null) {
      return ALL;
    }
    String stated = definition.details().get(DETAIL);
    if (stated != null) {
      return ofCode(stated.charAt(0));
    }
    boolean option = definition.kind() == Instrument.Kind.OPTION;
    String root = definition.root() != null ? definition.root() : rootOf(definition.instrument());
    int known = ofRoot(root, option);
    if (known == ALL && !definition.legs().isEmpty()) {
      known = ofRoot(rootOf(definition.legs().get(0).instrument()), false);
    }
    if (known != ALL) {
      return known;
    }
    return definition.kind() == Instrument.Kind.SWAP ? DV : ofCfi(definition.cfi());
  }

  private static String rootOf(InstrumentId id) {
    return id.symbol().split(" ", 2)[0];
  }

  private static int ofRoot(String root, boolean option) {
    if (DOLLAR_ROOTS.contains(root)) {
      return option ? MA : DV;
    } else if (INDEX_ROOTS.contains(root)) {
      return MX;
    }
    return CURRENCY_AND_RATE_ROOTS.matcher(root).matches() ? DV : ALL;
  }

  private static int ofCfi(@Nullable String cfi) {
    boolean option = cfi != null && cfi.startsWith("O");
    if (cfi == null || cfi.length() < 4 || !(option || cfi.startsWith("FF"))) {
      return ALL;
    }
    return switch (cfi.charAt(option ? 3 : 2)) {
      case 'S', 'I', 'B' -> MX;
      case 'C' -> option ? MA : DV;
      case 'D', 'N' -> DV;
      default -> ALL;
    };
  }
}
