package dev.lonja.internal.simulator.oracle;

/**
 * A trade as a client got it.
 *
 * @param instrument the instrument's id
 * @param source the feed that it came from
 * @param id Lonja's id of the trade
 * @param venueId INTRA's trade number or MEFFGate's 880; empty for a derived trade
 * @param price in units of 10^-9
 * @param size contracts
 * @param timeNs the venue's time of the trade, by the venue's own clock; 0 if the venue gives none
 * @param counts whether the client was told to add it to the instrument's volume
 */
public record SeenTrade(
    String instrument,
    String source,
    String id,
    String venueId,
    long price,
    long size,
    long timeNs,
    boolean counts) {}
