package dev.lonja.internal.fix;

import dev.lonja.internal.model.Reason;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What the venue's Logout says. FIX 4 has no code for the cause, so it is read from the text.
 *
 * @param mayBeAboutNumbers false if the text plainly gives another cause
 * @param numbers those that stand alone in the text, and so may be sequence numbers
 */
record Logout(
    Reason reason, Rotation.Failure failure, boolean mayBeAboutNumbers, List<Integer> numbers) {
  private static final Pattern PASSWORD =
      Pattern.compile(
          "(?i)passw|contrase|creden[tc]ial|authenticat|autentica"
              + "|(invalid|unknown) user|usuario (inv|desc)");
  private static final Pattern LOCKED_USER =
      Pattern.compile(
          "(?i)\\b(user|account|usuario|cuenta)\\W+(\\w+\\W+){0,3}(b?locked|bloquead)"
              + "|\\blocked (out|user|account)");
  private static final Pattern TOO_SOON =
      Pattern.compile(
          "(?i)\\b(minut[eo]s?|seconds|segundos|soon|pronto|sucesivos?|successive)\\b"
              + "|\\b(logon|login) (is )?(blocked|bloqueado)");
  private static final Pattern NUMBER =
      Pattern.compile("(?<![\\w.-])(?<!\\d[:/])\\d{1,9}(?!\\w|[.:/-]\\d)");

  static Logout read(FixMessage message, boolean loggedOn) {
    String text = "";
    boolean badCredentials = false;
    try {
      text = message.textOf(58, "");
      badCredentials = message.textOf(1409, "").matches("[568]");
    } catch (BadMessage e) {
      text = text.isEmpty() ? e.why() : text;
    }
    boolean tooSoon = TOO_SOON.matcher(text).find();
    badCredentials |=
        PASSWORD.matcher(text).find() || (!tooSoon && LOCKED_USER.matcher(text).find());
    String what = loggedOn ? "the venue logged us out" : "the venue refused the logon";
    return new Logout(
        new Reason(Reason.Code.LOGON_REFUSED, text.isEmpty() ? what : what + ": " + text),
        badCredentials ? Rotation.Failure.PASSWORD : Rotation.Failure.LOGON,
        !badCredentials && !tooSoon,
        NUMBER.matcher(text).results().map(number -> Integer.valueOf(number.group())).toList());
  }
}
