package dev.lonja.internal.intra;

import java.util.List;

/**
 * The state of a whole group.
 *
 * @param end the first multicast sequence number that it does not include
 * @param timeNs the venue's time of it
 */
record Snapshot(List<byte[]> messages, long end, long timeNs, long receivedNs) {}
