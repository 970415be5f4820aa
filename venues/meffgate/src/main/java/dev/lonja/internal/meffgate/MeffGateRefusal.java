package dev.lonja.internal.meffgate;

import static dev.lonja.internal.fix.FixCodes.meaning;
import static java.util.Objects.requireNonNullElse;

import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixMessage;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's no to one of our requests, in whichever message it says so.
 *
 * @param requestType the MsgType of the request, or empty if the gateway does not say
 * @param requestId its id, or empty
 * @param sequence its MsgSeqNum, or 0
 * @param why the gateway's words, or empty
 */
record MeffGateRefusal(String requestType, String requestId, long sequence, String why) {
  private static final Map<String, String> REQUESTS =
      Map.of(
          "g", "the session status request",
          "x", "the security list request",
          "e", "the security status request",
          "V", "the market data request",
          "BC", "the connection status request",
          "BE", "the password change");
  private static final Map<String, String> MARKET_DATA_REASONS =
      Map.of(
          "0", "invalid selection criteria",
          "1", "duplicate MDReqID",
          "4", "unsupported SubscriptionRequestType",
          "5", "unsupported MarketDepth",
          "6", "unsupported MDUpdateType",
          "8", "unsupported MDEntryType");
  private static final Map<String, String> LIST_RESULTS =
      Map.of(
          "1", "invalid or unsupported request",
          "2", "no instrument matches the selection",
          "4", "instrument data is temporarily unavailable",
          "5", "the SecurityType is not supported");

  /** The refusal that a message is, if it is one. The message is rewound. */
  static @Nullable MeffGateRefusal in(FixMessage message) {
    MeffGateRefusal refusal =
        switch (message.type()) {
          case "Y" -> of(message, "V", 262, meaning(message, 281, MARKET_DATA_REASONS));
          case "j" -> of(message, message.textOf(372, ""), 379, meaning(message, 380, Map.of()));
          case "3" -> of(message, message.textOf(372, ""), 0, meaning(message, 373, Map.of()));
          case "h" -> message.find(340) && message.is("6") ? of(message, "g", 335, "") : null;
          case "y" ->
              message.find(560) && !message.is("0")
                  ? of(message, "x", 320, meaning(message, 560, LIST_RESULTS))
                  : null;
          case "f" ->
              isOfNoContract(message)
                  ? of(message, "e", 324, meaning(message, 326, Map.of()))
                  : null;
          default -> null;
        };
    message.rewind();
    return refusal;
  }

  /** Whether a refusal says that the instruments are unavailable only for now. */
  static boolean isTemporary(FixMessage refusal) {
    return refusal.type().equals("y") && refusal.find(560) && refusal.is("4");
  }

  /** The same refusal, of the request that the session has found for it, if it has found one. */
  MeffGateRefusal about(@Nullable FixBody request) {
    return request == null
        ? this
        : new MeffGateRefusal(
            request.type(), requireNonNullElse(request.requestId(), ""), sequence, why);
  }

  String text() {
    String request = REQUESTS.getOrDefault(requestType, "message " + sequence);
    return "the gateway refused "
        + (requestId.isEmpty() ? request : request + " " + requestId)
        + (why.isEmpty() ? "" : ": " + why);
  }

  /** Whether it ends the subscription to the statuses of trading modes or of contracts. */
  boolean endsStatuses() {
    return requestType.equals("g") || requestType.equals("x");
  }

  /** Refusals of one topic replace each other. */
  String topic() {
    return "refused " + requestType + " " + requestId;
  }

  private static boolean isOfNoContract(FixMessage message) {
    return message.find(326)
        && (message.is("19") || message.is("20"))
        && message.textOf(55, MeffGateContracts.NO_SYMBOL).equals(MeffGateContracts.NO_SYMBOL)
        && !(message.find(326) && message.is("19") && namesFamily(message));
  }

  private static boolean namesFamily(FixMessage message) {
    return Statuses.SET_TAGS.stream().anyMatch(message::find);
  }

  private static MeffGateRefusal of(FixMessage message, String type, int idTag, String meaning) {
    String id = idTag == 0 ? "" : message.textOf(idTag, "");
    long sequence = message.find(45) ? message.number() : 0;
    String said = message.textOf(58, "");
    String why = said.isEmpty() || meaning.isEmpty() ? said + meaning : said + " (" + meaning + ")";
    return new MeffGateRefusal(type, id, sequence, why);
  }
}
