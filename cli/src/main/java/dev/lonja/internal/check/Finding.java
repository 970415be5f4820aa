package dev.lonja.internal.check;

/**
 * What came of one step.
 *
 * @param advice what to do about it; empty if nothing
 */
public record Finding(Verdict verdict, String step, String text, String advice) {
  /** How a step went. */
  public enum Verdict {
    OK,
    /** It is under way, and will take a while. */
    WAITING,
    WARNING,
    SKIPPED,
    FAILED
  }

  static Finding ok(String step, String text) {
    return new Finding(Verdict.OK, step, text, "");
  }

  static Finding warning(String step, String text, String advice) {
    return new Finding(Verdict.WARNING, step, text, advice);
  }

  static Finding skipped(String step, String why) {
    return new Finding(Verdict.SKIPPED, step, why, "");
  }

  static Finding failed(String step, String text, String advice) {
    return new Finding(Verdict.FAILED, step, text, advice);
  }

  /** Silence is no fault while the feed's calendar has the market closed. */
  static Finding silence(String step, String text, String advice, boolean open) {
    return open
        ? failed(step, text, advice)
        : warning(step, text, "the calendar has the market closed: try again while it is open");
  }
}
