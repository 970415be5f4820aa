package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Limits;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a feed keeps for each symbol, found from a field's bytes without making a String. */
public final class SymbolTable<T> {
  private static final int MAX_SYMBOL_BYTES = 255;

  private final Map<RawFields, T> entries = new LinkedHashMap<>();
  private final RawFields probe = new RawFields();
  private final Function<String, T> create;

  /** A table that makes an entry from its symbol when it first meets it. */
  public SymbolTable(Function<String, T> create) {
    this.create = create;
  }

  /** The entry for the current field's value, if there is one. */
  public @Nullable T find(FixFields field) {
    return entries.get(keyOf(field));
  }

  /** The entry for the current field's value, made now if need be and if the limit allows. */
  public T obtain(FixFields field) {
    T entry = find(field);
    return entry != null ? entry : add(field);
  }

  /** Removes and returns the entry for the current field's value, if there is one. */
  public @Nullable T remove(FixFields field) {
    return entries.remove(keyOf(field));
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
    RawFields key = keyOf(field).copy();
    T entry = create.apply(symbol);
    entries.put(key, entry);
    return entry;
  }

  private RawFields keyOf(FixFields field) {
    probe.clear();
    probe.addValue(field);
    return probe;
  }
}
