package dev.lonja.internal.fanout;

import dev.lonja.internal.model.InstrumentId;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** A set of instruments, present and future, named by ids, globs and markets. Immutable. */
public final class Selection {
  public static final int MAX_IDS = 10_000;
  public static final int MAX_GLOBS = 100;
  public static final int MAX_PATTERN_LENGTH = 200;

  private static final String EVERYTHING = "*";

  /** A pattern's text, its places in sets, and its bits in a stream. */
  private static final int PATTERN_BYTES = 160;

  /** The order in which a slow stream is to get its many books. */
  private static final int PLAN_BYTES = 8 << 10;

  private final Set<String> patterns;
  private final List<String> globs;
  private final Set<String> markets;
  private final Rights rights;
  private final Set<String> marketsOfIds = new HashSet<>();

  private Selection(Set<String> patterns, Set<String> markets, Rights rights) {
    this.rights = rights;
    this.patterns = patterns;
    this.markets = markets;
    globs = patterns.stream().filter(Glob::isGlob).toList();
    if (globs.size() > MAX_GLOBS || patterns.size() > MAX_IDS || markets.size() > MAX_GLOBS) {
      throw tooMany();
    }
    for (String pattern : patterns) {
      marketsOfIds.add(pattern.substring(0, Math.max(0, pattern.indexOf(':'))));
    }
    markets.stream().filter(Selection::isVenue).forEach(rights::requireMarket);
    marketsOfIds.stream().filter(Selection::isVenue).forEach(rights::requireMarket);
    rights.behind().keySet().stream()
        .filter(id -> patterns.contains(id.toString()))
        .forEach(rights::require);
  }

  /** No patterns means every instrument, and no markets every market. */
  public static Selection of(Collection<String> patterns, Collection<String> markets) {
    return new Selection(
        tidy(patterns.isEmpty() ? List.of(EVERYTHING) : patterns),
        markets.stream()
            .map(market -> market.strip().toUpperCase(Locale.ROOT))
            .collect(Collectors.toSet()),
        Rights.ALL);
  }

  /** The same, less what the caller may not see. Naming a market that it may not see is refused. */
  public Selection seenBy(Rights caller) {
    return new Selection(patterns, markets, caller);
  }

  public Rights rights() {
    return rights;
  }

  public static Selection everything() {
    return of(List.of(), List.of());
  }

  public Selection with(Collection<String> added, Collection<String> removed) {
    Set<String> next = new LinkedHashSet<>(patterns);
    next.removeAll(tidy(removed));
    next.addAll(tidy(added));
    return new Selection(next, markets, rights);
  }

  public List<String> patterns() {
    return List.copyOf(patterns);
  }

  public boolean matches(InstrumentId id) {
    if (!allows(id)) {
      return false;
    }
    String text = id.toString();
    if (patterns.contains(text)) {
      return true;
    }
    for (int i = 0; i < globs.size(); i++) {
      if (Glob.matches(globs.get(i), text)) {
        return true;
      }
    }
    return false;
  }

  /** Whether any instrument of the market could match. The empty market stands for all. */
  public boolean concerns(String market) {
    return market.isEmpty()
        || (allowsMarket(market)
            && (marketsOfIds.contains(market)
                || globs.stream().anyMatch(glob -> Glob.couldBeginWith(glob, market + ":"))));
  }

  boolean allows(InstrumentId id) {
    return (markets.isEmpty() || markets.contains(id.market())) && rights.maySee(id);
  }

  private boolean allowsMarket(String market) {
    return (markets.isEmpty() || markets.contains(market)) && rights.maySee(market);
  }

  /** About how much memory a stream needs for the selection, among so many instruments. */
  long bytesToFollow(int instruments) {
    long bytes = globs.isEmpty() ? 0 : PLAN_BYTES + instruments * 3L / 2;
    for (String pattern : patterns) {
      bytes += PATTERN_BYTES + pattern.length();
    }
    return bytes;
  }

  Set<String> markets() {
    return markets;
  }

  /** Whether it takes every instrument of every market. */
  boolean isEverything() {
    return isWide() && markets.isEmpty() && rights.markets().isEmpty();
  }

  /** Whether it takes every instrument of its markets. */
  boolean isWide() {
    return patterns.contains(EVERYTHING);
  }

  private static boolean isVenue(String market) {
    return !Glob.isGlob(market)
        && !market.equals(InstrumentId.CONFIGURED)
        && !market.equals(InstrumentId.REQUESTED);
  }

  private static Refusal tooMany() {
    return new Refusal(
        Refusal.Kind.LIMIT,
        "at most %d ids, %d globs and %d markets may be asked for: use wider globs"
            .formatted(MAX_IDS, MAX_GLOBS, MAX_GLOBS));
  }

  private static Set<String> tidy(Collection<String> patterns) {
    if (patterns.size() > MAX_IDS) {
      throw tooMany();
    }
    Set<String> tidy = new LinkedHashSet<>();
    for (String pattern : patterns) {
      if (pattern.isBlank() || pattern.length() > MAX_PATTERN_LENGTH) {
        throw new Refusal(
            Refusal.Kind.INVALID,
            "an id or glob has from 1 to " + MAX_PATTERN_LENGTH + " characters, as in XMRV:FIBX*");
      }
      tidy.add(InstrumentId.tidy(pattern));
    }
    return tidy;
  }
}
