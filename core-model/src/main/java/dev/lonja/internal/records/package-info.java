/** Events as flat records of the schema in {@code records.xml}. */
@NullMarked
package dev.lonja.internal.records;

import org.jspecify.annotations.NullMarked;
