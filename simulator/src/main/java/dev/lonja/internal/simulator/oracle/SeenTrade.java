package dev.lonja.internal.simulator.oracle;

/**
 * A trade as a client got it.
 *
 * @param instrument the instrument's id
 * @param id Lonja's id of the trade
 * @param venueId INTRA's trade number or MEFFGate's 880; empty for a derived trade
 * @param price in units of 10^-9
 * @param size contracts
 * @param timeNs the venue's time of the trade, in UTC nanoseconds
 */
public record SeenTrade(
    String instrument, String id, String venueId, long price, long size, long timeNs) {}
