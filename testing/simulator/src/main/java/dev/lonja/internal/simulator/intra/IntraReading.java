package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.reading.Reading;
import java.util.Set;

/** The questions that INTRA's specifications leave open. */
public enum IntraReading implements Reading {
  HEARTBEAT_HAS_LAST_NUMBER("Does a heartbeat have the last message's number, and not the next?"),
  NUMBERS_START_AT_ZERO("Is a session's first message number 0?"),
  LINES_CUT_ALIKE("Do lines A and B cut the messages into the same packets?"),
  LOCAL_TIMESTAMPS("Do timestamps count the wall clock of Mexico City, and not UTC?"),
  DATES_AT_UTC_MIDNIGHT("Does a date hold the midnight of UTC, and not of Mexico City?"),
  SESSION_SPANS_DAYS("Does one session run on from one trading day into the next?"),
  NEW_SESSION_KEEPS_NUMBERS("Does the numbering go on when the session value changes?"),
  NEW_SESSION_SENDS_NO_BOOKS("Does a session that begins during the day leave the books unsent?"),
  NEW_SESSION_REPEATS_TRADES(
      "Does a session that begins during the day send its last trades again?"),
  EMPTY_SIDES_UNSENT("Do the start of a session and a snapshot leave out the empty sides?"),
  STATISTICS_BEFORE_TRADE("Do a trade's statistics come before the trade?"),
  OLD_STATISTICS_BEFORE_OPEN("Are yesterday's prices sent as statistics before the open?"),
  OPEN_INTEREST_IN_CONTRACTS("Is open interest a plain integer, though it is typed as a price?"),
  CATALOG_SENT_ONCE("Is the catalog sent only once in a session?"),
  CATALOG_NOT_REPLAYED("Does the replay service refuse the catalog's group?"),
  INSTRUMENT_NUMBERS_CHANGE("Does each instrument get a new number each day?"),
  REPLAY_HAS_OWN_NUMBERS("Are replayed packets numbered from 1, and not as they first were?"),
  SERVICES_HAVE_OWN_SESSION("Do the recovery services' packets have a session value of their own?"),
  SERVICES_CLOSE_AFTER_ANSWER("Does a recovery service close the connection after each answer?"),
  ONE_LOGIN_FOR_BOTH_SERVICES(
      "Does a login to one recovery service shut its user out of the other?"),
  SNAPSHOT_ENDS_WITH_NEXT_NUMBER("Does a snapshot end with the next number, and not its last?"),
  SNAPSHOT_HAS_NO_TRADES("Is a snapshot of books alone the only type that is offered?"),
  SNAPSHOT_OMITS_CANCELLED_TRADES(
      "Does a snapshot leave out a cancelled trade and its cancellation?");

  private final String question;

  IntraReading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }

  /** With neither a repeat nor a replay of the catalog, only an instruments file gives names. */
  @Override
  public Set<Reading> excludes() {
    return this == CATALOG_SENT_ONCE ? Set.of(CATALOG_NOT_REPLAYED) : Set.of();
  }
}
