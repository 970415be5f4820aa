package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Limits;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a feed keeps for each symbol, found from a field's bytes without making a String. */
public final class SymbolTable<T> {
  private static final int MAX_SYMBOL_BYTES = 255;

  private final Map<Key, T> entries = new LinkedHashMap<>();
  private final Key probe = new Key();
  private final Function<String, T> create;

  /** A table that makes an entry from its symbol when it first meets it. */
  public SymbolTable(Function<String, T> create) {
    this.create = create;
  }

  /** The entry for the current field's value, if there is one. */
  public @Nullable T find(FixFields field) {
    return entries.get(probe.over(field));
  }

  /** The entry for the current field's value, made now if need be and if the limit allows. */
  public T obtain(FixFields field) {
    T entry = find(field);
    return entry != null ? entry : add(field);
  }

  /** Removes and returns the entry for the current field's value, if there is one. */
  public @Nullable T remove(FixFields field) {
    return entries.remove(probe.over(field));
  }

  /** The entries, oldest first. Removing one removes its symbol. */
  public Collection<T> values() {
    return entries.values();
  }

  private T add(FixFields field) {
    String symbol = field.text();
    if (symbol.isBlank() || field.valueEnd - field.valueStart > MAX_SYMBOL_BYTES) {
      throw field.invalid("a symbol of 1 to " + MAX_SYMBOL_BYTES + " bytes");
    }
    if (entries.size() >= Limits.INSTRUMENTS) {
      throw new BadMessage("the feed already has its limit of " + entries.size() + " instruments");
    }
    Key key = new Key().over(field).detach();
    T entry = create.apply(symbol);
    entries.put(key, entry);
    return entry;
  }

  /** Comparable, so that symbols with one hash cost a tree's search and not a list's. */
  private static final class Key implements Comparable<Key> {
    private static final long MIXER = 0x9E3779B97F4A7C15L;

    private byte[] bytes = new byte[0];
    private int from;
    private int to;
    private int hash;

    Key over(FixFields field) {
      bytes = field.bytes;
      from = field.valueStart;
      to = field.valueEnd;
      long mixed = 0;
      for (int at = from; at < to; at += Long.BYTES) {
        long word = Words.digits(Words.at(bytes, at), Math.min(to - at, Long.BYTES));
        mixed = (mixed ^ word ^ (word >>> 32)) * MIXER;
      }
      hash = (int) (mixed >>> 32);
      return this;
    }

    Key detach() {
      bytes = Arrays.copyOfRange(bytes, from, to);
      from = 0;
      to = bytes.length;
      return this;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key
          && Arrays.equals(bytes, from, to, key.bytes, key.from, key.to);
    }

    @Override
    public int hashCode() {
      return hash;
    }

    @Override
    public int compareTo(Key other) {
      return Arrays.compare(bytes, from, to, other.bytes, other.from, other.to);
    }
  }
}
