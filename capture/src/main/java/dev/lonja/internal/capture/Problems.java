package dev.lonja.internal.capture;

import dev.lonja.internal.model.Text;
import dev.lonja.internal.settings.Secret;
import java.util.LinkedHashSet;
import java.util.Set;

/** Passes problems on, with every password that the file has shown so far masked. */
final class Problems {
  private static final int MAX_SECRETS = 256;
  private static final int MAX_TEXT = 500;

  private final CaptureListener listener;
  private final Set<Secret> secrets = new LinkedHashSet<>();
  private long errors;

  Problems(CaptureListener listener) {
    this.listener = listener;
  }

  void error(Place place, String text) {
    errors++;
    report(place, Problem.Severity.ERROR, text);
  }

  void warning(Place place, String text) {
    report(place, Problem.Severity.WARNING, text);
  }

  long errors() {
    return errors;
  }

  void keepSecret(String password) {
    if (secrets.add(new Secret(password)) && secrets.size() > MAX_SECRETS) {
      secrets.remove(secrets.iterator().next());
    }
  }

  String mask(String text) {
    return Secret.maskAll(secrets, text);
  }

  private void report(Place place, Problem.Severity severity, String text) {
    String brief = Text.abridged(mask(text), MAX_TEXT);
    listener.onProblem(new Problem(place, severity, Text.printable(brief)));
  }
}
