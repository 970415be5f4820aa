package dev.lonja.internal.model;

import java.util.Locale;
import java.util.Optional;

/** Finds the word that a user probably meant. */
public final class Spelling {
  private Spelling() {}

  /** The candidate nearest to the word, ignoring letter case, if one is near enough to be meant. */
  public static Optional<String> nearest(String word, Iterable<String> candidates) {
    String wanted = word.toLowerCase(Locale.ROOT);
    String best = null;
    int limit = Math.min(4, Math.max(2, wanted.length() / 3)) + 1;
    for (String candidate : candidates) {
      if (Math.abs(candidate.length() - wanted.length()) < limit) {
        int distance = distance(wanted, candidate.toLowerCase(Locale.ROOT));
        if (distance < limit) {
          limit = distance;
          best = candidate;
        }
      }
    }
    return Optional.ofNullable(best);
  }

  private static int distance(String a, String b) {
    int[] row = new int[b.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j < row.length; j++) {
        int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
