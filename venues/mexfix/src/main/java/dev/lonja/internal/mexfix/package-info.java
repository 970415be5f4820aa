/** MexFix, MexDer's FIX 4.4 market data: version 1.0 of 2016 and version 2.3 of 2010. */
@NullMarked
package dev.lonja.internal.mexfix;

import org.jspecify.annotations.NullMarked;
