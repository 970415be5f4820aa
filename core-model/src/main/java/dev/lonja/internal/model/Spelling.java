package dev.lonja.internal.model;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the word that a user probably meant, ignoring letter case. */
public final class Spelling {
  private final String wanted;

  /** Row i holds the edit distances from the first i letters to each start of the wanted word. */
  private final int[][] rows;

  /** The letters that the rows were last worked out for. Candidates in order share many. */
  private final StringBuilder letters = new StringBuilder();

  private int limit;
  private @Nullable String best;

  public Spelling(String word) {
    wanted = word.toLowerCase(Locale.ROOT);
    limit = Math.min(4, Math.max(2, wanted.length() / 3)) + 1;
    rows = new int[wanted.length() + limit + 1][];
    rows[0] = IntStream.rangeClosed(0, wanted.length()).toArray();
  }

  /** The first of the candidates nearest to the word, if one is near enough to be meant. */
  public static Optional<String> nearest(String word, Iterable<String> candidates) {
    Spelling spelling = new Spelling(word);
    candidates.forEach(candidate -> spelling.consider(candidate, 0));
    return spelling.nearest();
  }

  public Optional<String> nearest() {
    return Optional.ofNullable(best);
  }

  /**
   * Compares the word with a candidate, of which the first {@code from} characters do not count.
   *
   * @return the length of a start of the candidate with which no nearer one begins, or else -1
   */
  public int consider(String candidate, int from) {
    int length = candidate.length() - from;
    for (int i = 0; i < length; i++) {
      char letter = Character.toLowerCase(candidate.charAt(from + i));
      if (i == letters.length() || letters.charAt(i) != letter) {
        letters.setLength(i);
        if (addRow(i + 1, letter) >= limit) {
          return from + i + 1;
        }
        letters.append(letter);
      }
    }
    if (rows[length][wanted.length()] < limit) {
      limit = rows[length][wanted.length()];
      best = candidate;
    }
    return -1;
  }

  /** Returns the least distance in the row, below which no later row can go. */
  private int addRow(int index, char letter) {
    if (rows[index] == null) {
      rows[index] = new int[wanted.length() + 1];
    }
    int[] above = rows[index - 1];
    int[] row = rows[index];
    row[0] = index;
    int least = index;
    for (int j = 1; j < row.length; j++) {
      int replace = above[j - 1] + (wanted.charAt(j - 1) == letter ? 0 : 1);
      row[j] = Math.min(replace, Math.min(above[j], row[j - 1]) + 1);
      least = Math.min(least, row[j]);
    }
    return least;
  }
}
