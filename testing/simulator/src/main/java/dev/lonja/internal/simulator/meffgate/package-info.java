/** MEFF's HF MEFFGate market-data gateways, version M5.4, on FIXT 1.1. */
@NullMarked
package dev.lonja.internal.simulator.meffgate;

import org.jspecify.annotations.NullMarked;
