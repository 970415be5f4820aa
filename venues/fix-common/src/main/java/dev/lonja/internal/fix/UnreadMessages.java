package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import java.util.Set;

/**
 * The rule for a type of message that a dialect does not read. Unless the FIX standard shows that
 * the type cannot change a book, the message is refused, and no book is live until it is refreshed.
 */
public final class UnreadMessages {
  public static final Rule NOT_UNDERSTOOD =
      new Rule(
          "message_not_understood",
          "A message that may change a book was not understood, so the books were fetched again.");

  /** The session level, refusals, notices, reference data, statuses, and reports of trades. */
  private static final Set<String> HARMLESS =
      Set.of(
          "0", "1", "2", "3", "4", "5", "A", "j", "Y", "6", "7", "8", "9", "B", "C", "R", "d", "f",
          "h", "w", "y", "AA", "AE", "BD", "BF", "BJ", "BK", "BP", "BR", "BS", "BU", "BV", "CB");

  private final EventSink sink;
  private final Counter unknown;

  public UnreadMessages(EventSink sink) {
    this.sink = sink;
    unknown = sink.counter(Counter.UNKNOWN_MESSAGES);
  }

  /** Whether a message of this MsgType (35), if it is refused, leaves books in doubt. */
  public static boolean mayChangeBook(String type) {
    return !HARMLESS.contains(type);
  }

  /**
   * Counts a message that the dialect does not read.
   *
   * @throws BadMessage if the message may change a book
   */
  public void passOver(FixMessage message) {
    unknown.increment();
    if (mayChangeBook(message.type())) {
      sink.count(NOT_UNDERSTOOD);
      throw new BadMessage(
          message.type().equals("X")
              ? "the venue sends incremental refreshes: have it send full ones"
              : "Lonja does not read this type of message, and it may change a book");
    }
  }
}
