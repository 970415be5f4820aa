/** Reading HOCON so that every mistake names its file, line, key and fix. */
@NullMarked
package dev.lonja.internal.settings;

import org.jspecify.annotations.NullMarked;
