package dev.lonja.internal.fanout;

/** Matching with {@code *} for any text and {@code ?} for one character, with no blow-up. */
public final class Glob {
  private Glob() {}

  public static boolean isGlob(String pattern) {
    return pattern.indexOf('*') >= 0 || pattern.indexOf('?') >= 0;
  }

  public static boolean matches(String pattern, String text) {
    int p = 0;
    int t = 0;
    int star = -1;
    int resume = 0;
    while (t < text.length()) {
      if (p < pattern.length() && pattern.charAt(p) == '*') {
        star = p++;
        resume = t;
      } else if (p < pattern.length()
          && (pattern.charAt(p) == '?' || pattern.charAt(p) == text.charAt(t))) {
        p++;
        t++;
      } else if (star >= 0) {
        p = star + 1;
        t = ++resume;
      } else {
        return false;
      }
    }
    while (p < pattern.length() && pattern.charAt(p) == '*') {
      p++;
    }
    return p == pattern.length();
  }

  /** What every text that matches begins with. */
  static String prefix(String pattern) {
    int end = 0;
    while (end < pattern.length() && pattern.charAt(end) != '*' && pattern.charAt(end) != '?') {
      end++;
    }
    return pattern.substring(0, end);
  }

  /** Whether some text that begins with the prefix could match. */
  static boolean couldBeginWith(String pattern, String prefix) {
    for (int i = 0; i < prefix.length(); i++) {
      char wanted = i < pattern.length() ? pattern.charAt(i) : 0;
      if (wanted == '*') {
        return true;
      }
      if (wanted != '?' && wanted != prefix.charAt(i)) {
        return false;
      }
    }
    return true;
  }
}
