package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Reason;
import org.jspecify.annotations.Nullable;

/** Network Counterparty System Status Response (BD): the gateway's own link to the exchange. */
final class CentralLink {
  private CentralLink() {}

  /** Why the link is not up; null if it is, or if the message does not say. */
  static @Nullable Reason fault(FixMessage message) {
    String status = message.textOf(928, "1");
    if (status.equals("1")) {
      return null;
    }
    String meaning =
        switch (status) {
          case "2" -> "is not connected to the exchange, and expects to be";
          case "3" -> "is not connected to the exchange, and does not expect to be";
          case "4" -> "is still connecting to the exchange";
          default -> "reports its link to the exchange as 928=" + status;
        };
    String text = message.textOf(929, "");
    return new Reason(
        Reason.Code.VENUE_LINK_DOWN,
        "the gateway " + meaning + (text.isEmpty() ? "" : ": " + text));
  }
}
