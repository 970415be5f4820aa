package dev.lonja.internal.simulator.mexfix;

import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.SessionRefusal;
import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.SimulatedContract;
import java.util.Set;

/**
 * The contracts that an Instrument block asks for.
 *
 * @param symbol one contract, or {@code [N/A]}
 * @param cfiCode a pattern in which X is any letter
 * @param group a SecurityID in version 2.3, or empty
 * @param maturity a month in version 2.3, or empty
 */
record Selection(String symbol, String cfiCode, String group, String maturity) {
  static final String ANY = "[N/A]";

  private static final Set<String> CFI_CODES =
      Set.of("XXXXXX", "FXXXSX", "OXXXXS", "OCXXXS", "OPXXXS", "SXXXXX", "XMXXXX");

  static Selection read(Request block, int refusalCode) throws SessionRefusal {
    String cfiCode = block.has(461) ? block.get(461) : "XXXXXX";
    SessionRefusal.unless(
        CFI_CODES.contains(cfiCode), refusalCode, "Unsupported CFICode " + cfiCode);
    String group = block.has(48) ? block.get(48) : "";
    return new Selection(block.get(55), cfiCode, group, block.has(200) ? block.get(200) : "");
  }

  boolean matches(SimulatedContract contract) {
    if ((!symbol.equals(ANY) && !symbol.equals(contract.symbol()))
        || (!group.isEmpty() && !group.equals(contract.product().root()))
        || (!maturity.isEmpty() && !maturity.equals(Stamps.month(contract.expiry())))) {
      return false;
    }
    String actual = contract.cfiCode();
    for (int i = 0; i < cfiCode.length(); i++) {
      if (cfiCode.charAt(i) != 'X' && cfiCode.charAt(i) != actual.charAt(i)) {
        return false;
      }
    }
    return true;
  }
}
