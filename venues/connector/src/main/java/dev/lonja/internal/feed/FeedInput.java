package dev.lonja.internal.feed;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;

/** Everything that can happen to a feed. The same inputs at the same times give the same events. */
public sealed interface FeedInput {
  /** An earlier run is known of. It comes just before {@link Start}, or not at all. */
  record Recall(EarlierRun earlier) implements FeedInput {}

  /** The feed begins. */
  record Start() implements FeedInput {}

  /** A link is ready. */
  record Connected(int link) implements FeedInput {}

  /** A datagram, or bytes of a TCP link, in a form that may be kept. */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the array.
  record Received(int link, byte[] bytes) implements FeedInput {}

  /** A link failed or was closed by the other end. */
  record Closed(int link, String cause) implements FeedInput {}

  /** A link was not opened, because its logon must wait until a time. */
  record PutOff(int link, long untilNs) implements FeedInput {}

  /** The time asked for has come. */
  record Timer() implements FeedInput {}

  /** The clock of the inputs has jumped by this much against the monotonic clock. */
  record ClockStep(long byNs) implements FeedInput {}

  /** One {@link FeedHost#save} has finished. */
  record Saved() implements FeedInput {}

  /** The host has met something that the user should know; an empty text withdraws it. */
  record Warning(String topic, String text) implements FeedInput {}

  /** An operator's command. */
  record Command(FeedCommand command) implements FeedInput {}

  /** The configuration has given the feed another calendar. */
  record Reschedule(TradingCalendar calendar) implements FeedInput {}

  /** The configuration no longer has the feed as it is, so it ends. */
  record Retire() implements FeedInput {}

  /** The process is ending. */
  record Shutdown() implements FeedInput {}
}
