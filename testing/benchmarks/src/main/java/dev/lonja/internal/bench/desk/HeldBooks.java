package dev.lonja.internal.bench.desk;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.lonja.internal.bench.load.LoadMarket;
import dev.lonja.v1.Book;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Level;
import java.util.List;

/** Each instrument's last book, as it came. It is parsed only when it is judged. */
final class HeldBooks {
  private final byte[][] books;
  private final int[] lengths;

  HeldBooks(int instruments) {
    books = new byte[instruments][0];
    lengths = new int[instruments];
  }

  void put(int instrument, byte[] response, int start, int length) {
    if (books[instrument].length < length) {
      books[instrument] = new byte[length + length / 8];
    }
    System.arraycopy(response, start, books[instrument], 0, length);
    lengths[instrument] = length;
  }

  /** How many are not live, or differ from the truth. */
  int countWrong(long[] truth) throws InvalidProtocolBufferException {
    int wrong = 0;
    for (int instrument = 0; instrument < books.length; instrument++) {
      Book book = Book.parser().parseFrom(books[instrument], 0, lengths[instrument]);
      long digest = digest(digest(0, book.getBidsList()), book.getAsksList());
      wrong += book.getState() == BookState.BOOK_STATE_LIVE && digest == truth[instrument] ? 0 : 1;
    }
    return wrong;
  }

  private static long digest(long before, List<Level> side) {
    long digest = before;
    for (Level level : side) {
      digest = LoadMarket.digest(digest, level.getPriceNanos(), level.getSize());
    }
    return digest;
  }
}
