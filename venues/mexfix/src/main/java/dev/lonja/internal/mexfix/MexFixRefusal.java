package dev.lonja.internal.mexfix;

import static dev.lonja.internal.fix.FixCodes.meaning;

import dev.lonja.internal.fix.FixMessage;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The venue's no to a request.
 *
 * @param request what was asked for, in words
 * @param id that of the request, or empty
 * @param why the meaning of the venue's code, then its own text
 * @param noMatch whether the venue says only that no contract matches, and keeps the subscription
 */
record MexFixRefusal(String request, String id, String why, boolean noMatch) {
  private static final String NO_MATCH = "no contract matches";
  private static final Pattern CODED_TEXT = Pattern.compile("%MF([IWE])(\\w{1,9})-");
  private static final Map<String, String> SEVERITIES =
      Map.of("I", "information", "W", "warning", "E", "error");
  private static final Map<String, String> LIST_RESULTS =
      Map.of(
          "1", "invalid or unsupported request",
          "2", NO_MATCH,
          "4", "contract data is unavailable for now",
          "5", "unsupported CFI code");
  private static final Map<String, String> PRICE_REASONS =
      Map.of(
          "0", "invalid selection",
          "1", "duplicate request id",
          "4", "unsupported subscription type",
          "5", "unsupported depth",
          "6", "unsupported update type",
          "8", "unsupported entry type");

  /** The refusal that a message is, if it is one. It moves the message's cursor. */
  static @Nullable MexFixRefusal in(FixMessage message) {
    return switch (message.type()) {
      case "h" ->
          message.textOf(340, "").equals("6") ? of(message, "the session status", 335, "") : null;
      case "y" -> ofList(message);
      case "f" ->
          switch (message.textOf(326, "")) {
            case "19" -> of(message, "contract statuses", 324, NO_MATCH).asNoMatch();
            case "20" -> of(message, "contract statuses", 324, "invalid request");
            default -> null;
          };
      case "Y" -> of(message, "prices", 262, meaning(message, 281, PRICE_REASONS));
      case "j" ->
          of(message, ours(message), 379, meaning(message, 380, Map.of("3", "unsupported type")));
      case "3" -> of(message, ours(message), 379, meaning(message, 373, Map.of()));
      default -> null;
    };
  }

  /** The refusal as a sentence, about what the request selected if that is known. */
  String describe(Selection.@Nullable Criterion criterion) {
    return "the venue refused " + request + (criterion == null ? "" : " for " + criterion) + why;
  }

  private MexFixRefusal asNoMatch() {
    return new MexFixRefusal(request, id, why, true);
  }

  private static @Nullable MexFixRefusal ofList(FixMessage message) {
    String result = message.textOf(560, "0");
    if (result.equals("0")) {
      return null;
    }
    MexFixRefusal refusal =
        of(message, "the contract list", 320, meaning(message, 560, LIST_RESULTS));
    return result.equals("2") ? refusal.asNoMatch() : refusal;
  }

  private static MexFixRefusal of(FixMessage message, String request, int idTag, String meaning) {
    String text = message.textOf(58, "");
    Matcher coded = CODED_TEXT.matcher(text);
    String code = coded.lookingAt() ? SEVERITIES.get(coded.group(1)) + " " + coded.group(2) : "";
    String notes = meaning.isEmpty() || code.isEmpty() ? meaning + code : meaning + ", " + code;
    String why = (notes.isEmpty() ? "" : " (" + notes + ")") + (text.isEmpty() ? "" : ": " + text);
    return new MexFixRefusal(request, message.textOf(idTag, ""), why, false);
  }

  private static String ours(FixMessage message) {
    String type = message.textOf(372);
    return "our message " + message.textOf(45, "?") + (type == null ? "" : ", 35=" + type);
  }
}
