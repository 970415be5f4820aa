/** History as tables, and tables as Parquet, CSV and JSON lines. */
@NullMarked
package dev.lonja.internal.export;

import org.jspecify.annotations.NullMarked;
