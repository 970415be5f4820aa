/** MexDer's MexFix market-data gateway, version 1.0 of its specification, on FIX 4.4. */
@NullMarked
package dev.lonja.internal.simulator.mexfix;

import org.jspecify.annotations.NullMarked;
