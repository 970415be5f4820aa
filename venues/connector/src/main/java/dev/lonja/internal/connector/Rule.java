package dev.lonja.internal.connector;

/**
 * A check, or a reading of the venue, that Lonja applies at run time. Each time that a rule fires
 * is counted, so that an operator can see which assumption about a venue was wrong.
 *
 * @param name in snake case; it is a label of a metric, so it never changes
 * @param meaning one sentence for the operator: what happened, and what Lonja did
 */
public record Rule(String name, String meaning) {
  public Rule {
    if (!name.matches("[a-z][a-z0-9_]{0,63}")) {
      throw new IllegalArgumentException("a rule's name must be in snake case: " + name);
    }
  }
}
