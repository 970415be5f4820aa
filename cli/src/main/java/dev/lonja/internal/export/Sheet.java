package dev.lonja.internal.export;

import java.io.Closeable;
import java.io.IOException;

/** Where the rows of a table go. */
public interface Sheet extends Closeable {
  void add(Row row) throws IOException;
}
