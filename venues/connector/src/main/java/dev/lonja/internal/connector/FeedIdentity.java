package dev.lonja.internal.connector;

import java.time.ZoneId;

/**
 * What every feed has, whatever its venue.
 *
 * @param market the MIC that begins its instruments' ids
 * @param zone the zone whose date is the trading day
 */
public record FeedIdentity(String name, String market, ZoneId zone) {}
