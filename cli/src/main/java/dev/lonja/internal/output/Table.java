package dev.lonja.internal.output;

import dev.lonja.internal.model.Text;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Aligned columns of text that cannot drive a terminal. */
public final class Table {
  private final List<String[]> rows = new ArrayList<>();
  private final boolean[] rightAligned;
  private final int[] widths;

  /** A heading that begins with {@code >} aligns its column to the right. */
  public Table(String... headings) {
    rightAligned = new boolean[headings.length];
    widths = new int[headings.length];
    Object[] titles = new Object[headings.length];
    for (int i = 0; i < headings.length; i++) {
      rightAligned[i] = headings[i].startsWith(">");
      titles[i] = headings[i].substring(rightAligned[i] ? 1 : 0);
    }
    add(titles);
  }

  /** Adds a row with one cell for each heading. A null cell is blank. */
  public void add(@Nullable Object... cells) {
    String[] row = Arrays.stream(cells).map(Table::cell).toArray(String[]::new);
    for (int i = 0; i < row.length; i++) {
      widths[i] = Math.max(widths[i], row[i].length());
    }
    rows.add(row);
  }

  /** The headings, then the rows. */
  public List<String> lines() {
    return rows.stream().map(this::line).toList();
  }

  static String cell(@Nullable Object value) {
    if (value instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    }
    return value == null ? "" : Text.printable(value.toString());
  }

  private String line(String[] row) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < row.length; i++) {
      String padding = " ".repeat(widths[i] - row[i].length());
      line.append(rightAligned[i] ? padding + row[i] : row[i] + padding).append("  ");
    }
    return line.toString().stripTrailing();
  }
}
