/** HF MEFFGate M5.4 public information: FIX 5.0 SP2 in which what a message omits is unchanged. */
@NullMarked
package dev.lonja.internal.meffgate;

import org.jspecify.annotations.NullMarked;
