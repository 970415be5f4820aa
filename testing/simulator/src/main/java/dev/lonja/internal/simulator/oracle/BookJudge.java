package dev.lonja.internal.simulator.oracle;

import dev.lonja.internal.simulator.market.Book;
import dev.lonja.internal.simulator.market.Truth;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.BiConsumer;

/** Follows each book through the versions that it really had. */
final class BookJudge {
  private static final class Shown {
    /** The newest version that was shown live, from any source. */
    private long version;

    private String source = "";
    private Book book = Book.EMPTY;
    private boolean live;
    private boolean condemned;
  }

  private final Truth truth;
  private final BiConsumer<Offence, String> report;
  private final Map<String, Shown> books = new HashMap<>();

  BookJudge(Truth truth, BiConsumer<Offence, String> report) {
    this.truth = truth;
    this.report = report;
  }

  /** Returns when the state of a live book began at the venue, or 0 if that is not known. */
  long show(String id, String source, boolean live, Book book) {
    Shown shown = books.computeIfAbsent(id, unused -> new Shown());
    shown.source = source;
    shown.book = book;
    shown.live = live;
    shown.condemned = false;
    if (!live) {
      return 0;
    }
    if (!advance(id, shown, shown.version)) {
      condemn(id, shown, truth.wasBook(id, book) ? "went back in time" : "never was");
      return 0;
    }
    return truth.timeOfVersion(id, shown.version);
  }

  void forgetVersions() {
    books.values().forEach(shown -> shown.version = 0);
  }

  void forget(String id) {
    books.remove(id);
  }

  void requireFresh(String source, long asOfNs) {
    books.forEach(
        (id, shown) -> {
          if (shown.live && !shown.condemned && shown.source.equals(source)) {
            long needed = truth.versionAt(id, asOfNs);
            if (shown.version < needed && !advance(id, shown, needed)) {
              condemn(id, shown, "was replaced before " + Instant.ofEpochSecond(0, asOfNs));
            }
          }
        });
  }

  boolean isLiveAndCurrent(String id) {
    Shown shown = books.get(id);
    return shown != null
        && shown.live
        && truth.findVersion(id, shown.book, truth.version(id)).isPresent();
  }

  private boolean advance(String id, Shown shown, long notBefore) {
    OptionalLong version = truth.findVersion(id, shown.book, notBefore);
    version.ifPresent(found -> shown.version = found);
    return version.isPresent();
  }

  private void condemn(String id, Shown shown, String why) {
    shown.condemned = true;
    report.accept(
        Offence.WRONG_BOOK,
        id
            + " is live from "
            + shown.source
            + " but "
            + why
            + " (at "
            + Instant.ofEpochSecond(0, truth.nowNs())
            + "): "
            + shown.book);
  }
}
