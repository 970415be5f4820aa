package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.HeldBook;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.BitSet;

/**
 * Decides what a snapshot without bids and offers says of the book.
 *
 * <p>The standard keeps bids and offers apart from trades and statistics, so such a snapshot leaves
 * the book alone. Many venues put everything into each snapshot, and then it means an empty book.
 * Where the venue's earlier messages allow both readings, the venue is asked.
 */
final class Layout {
  enum Meaning {
    /** The snapshot holds the whole book, which may be empty. */
    BOOK,
    /** The snapshot is not about the book. */
    NO_BOOK,
    /** The book may have become empty. */
    UNCLEAR
  }

  /** What one instrument's snapshots have held besides bids and offers. */
  static final class History {
    private int typesWithQuotes;
    private long digestWithQuotes;
    private long volume = Sizes.NONE;
    private boolean volumeWithQuotes;

    /** Whether the snapshot before held quotes and other entries, and the one before that too. */
    private boolean mixed;

    private boolean mixedTwice;
    private int unclearShape = NO_SHAPE;

    /** The next snapshot is an answer, which may be laid out unlike the venue's updates. */
    void onLoss() {
      mixed = false;
      mixedTwice = false;
      unclearShape = NO_SHAPE;
    }
  }

  static final Rule WHOLE =
      new Rule(
          "whole_snapshots",
          "The venue repeats trades or statistics with each book, which the standard keeps apart.");
  static final Rule ASKED =
      new Rule(
          "book_perhaps_empty",
          "A snapshot without bids or offers may have meant an empty book, so the book was not live"
              + " until the venue sent it.");

  private static final int NO_SHAPE = -1;

  /** The messages of one answer are sent within this time. */
  private static final long ANSWER_NS = Times.SECOND;

  private final Requests requests;
  private final EventSink sink;

  /** The sets of entry types that have left a book as it was, as the venue's answer showed. */
  private final BitSet harmlessShapes = new BitSet();

  private boolean sendsWholeSnapshots;

  Layout(Requests requests, EventSink sink) {
    this.requests = requests;
    this.sink = sink;
  }

  /** Another endpoint may behave in another way. */
  void onLogon() {
    harmlessShapes.clear();
  }

  Meaning read(Snapshot snapshot, Security security, FixMessage message) {
    History history = security.layout;
    Meaning meaning;
    boolean mayEndAnswer = !snapshot.hasQuotes && mayEndAnswer(snapshot, security, message);
    if (snapshot.hasQuotes) {
      noteQuotes(snapshot, security, message);
      meaning = Meaning.BOOK;
    } else if (mayEndAnswer) {
      meaning = Meaning.UNCLEAR;
    } else if (snapshot.types == 0) {
      meaning = withoutEntries(snapshot, security, message);
    } else {
      meaning = withoutQuotes(snapshot, security);
    }
    if (meaning == Meaning.BOOK) {
      history.unclearShape = NO_SHAPE;
    } else if (meaning == Meaning.UNCLEAR) {
      history.unclearShape = mayEndAnswer ? NO_SHAPE : snapshot.types;
      sink.count(ASKED);
    }
    history.volume = snapshot.volume == Sizes.NONE ? history.volume : snapshot.volume;
    return meaning;
  }

  private void noteQuotes(Snapshot snapshot, Security security, FixMessage message) {
    History history = security.layout;
    if (history.unclearShape != NO_SHAPE
        && snapshot.hasLevelsOf(security.book)
        && requests.isSingleAnswer(message)) {
      harmlessShapes.set(history.unclearShape);
    }
    history.mixedTwice = history.mixed && snapshot.types != 0;
    history.mixed = snapshot.types != 0;
    history.typesWithQuotes = snapshot.types;
    history.volumeWithQuotes = snapshot.volume != Sizes.NONE;
    history.digestWithQuotes = snapshot.digest;
    if (history.mixedTwice && !sendsWholeSnapshots) {
      sendsWholeSnapshots = true;
      sink.count(WHOLE);
    }
  }

  /** An answer in several messages may follow its quotes with one that says "no trades". */
  private boolean mayEndAnswer(Snapshot snapshot, Security security, FixMessage message) {
    long answeredNs = security.trades.answeredNs;
    return snapshot.types == 0
        && security.book != null
        && !security.book.isEmpty()
        && answeredNs != Times.NONE
        && snapshot.sentNs - answeredNs < ANSWER_NS
        && requests.mayAnswerMoreThanQuotes(message);
  }

  /** No entries is an empty book, unless the message may have been sent for its volume. */
  private Meaning withoutEntries(Snapshot snapshot, Security security, FixMessage message) {
    History history = security.layout;
    if (snapshot.volume == Sizes.NONE
        || security.book == null
        || (snapshot.volume == history.volume && history.volumeWithQuotes)
        || security.book.isEmpty()
        || requests.isSingleAnswer(message)) {
      return Meaning.BOOK;
    }
    return harmlessShapes.get(0) ? Meaning.NO_BOOK : Meaning.UNCLEAR;
  }

  private Meaning withoutQuotes(Snapshot snapshot, Security security) {
    History history = security.layout;
    HeldBook book = security.book;
    boolean repeatsLastMessage =
        history.mixed && history.mixedTwice && snapshot.digest == history.digestWithQuotes;
    history.mixed = false;
    if (book == null
        || !security.hasWholeBook()
        || book.isEmpty()
        || harmlessShapes.get(snapshot.types)) {
      return Meaning.NO_BOOK;
    }
    if (repeatsLastMessage) {
      return Meaning.BOOK;
    }
    boolean mayBeWhole =
        history.typesWithQuotes == 0
            ? sendsWholeSnapshots || tradesTakeAll(snapshot, book)
            : snapshot.types != EntryType.TRADE.bit || history.typesWithQuotes == snapshot.types;
    // Later versions of FIX have an entry type that empties the book.
    boolean hasUnknown = (snapshot.types & ~history.typesWithQuotes & EntryType.UNKNOWN_BIT) != 0;
    return mayBeWhole || hasUnknown ? Meaning.UNCLEAR : Meaning.NO_BOOK;
  }

  /** The day's first trade may empty the book before a venue has had anything to repeat. */
  private static boolean tradesTakeAll(Snapshot snapshot, HeldBook book) {
    if (book.bids.depth() > 0 && book.asks.depth() > 0) {
      return false;
    }
    BookSide side = book.bids.depth() > 0 ? book.bids : book.asks;
    int worst = side.depth() - 1;
    return snapshot.trades.stream()
        .anyMatch(trade -> trade.price() == side.price(worst) && trade.size() >= side.size(worst));
  }
}
