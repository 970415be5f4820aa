package dev.lonja.internal.fix;

import dev.lonja.internal.model.Reason;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the venue's Logout says. FIX 4 has no code for the cause, so it is read from the text.
 *
 * @param expectedSequence the number that the venue says our Logon should have had, or 0
 */
record Logout(Reason reason, Rotation.Failure failure, long expectedSequence) {
  private static final Pattern PASSWORD =
      Pattern.compile(
          "(?i)passw|contrase|creden[tc]ial|authenticat|autentica|locked|bloquead"
              + "|(invalid|unknown) user|usuario (inv|desc)");
  private static final Pattern TOO_LOW =
      Pattern.compile("(?i)too low.{0,20}?expect(?:ing|ed)\\D{1,3}(\\d{1,9})\\b");

  static Logout read(FixMessage message, boolean loggedOn) {
    String text = "";
    boolean badCredentials = false;
    try {
      text = message.textOf(58, "");
      badCredentials = message.textOf(1409, "").matches("[568]");
    } catch (BadMessage e) {
      text = text.isEmpty() ? e.why() : text;
    }
    String what = loggedOn ? "the venue logged us out" : "the venue refused the logon";
    Matcher tooLow = TOO_LOW.matcher(text);
    return new Logout(
        new Reason(Reason.Code.LOGON_REFUSED, text.isEmpty() ? what : what + ": " + text),
        badCredentials || PASSWORD.matcher(text).find()
            ? Rotation.Failure.PASSWORD
            : Rotation.Failure.LOGON,
        tooLow.find() ? Long.parseLong(tooLow.group(1)) : 0);
  }
}
