package dev.lonja.internal.cross;

import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.InstrumentId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One cross-market instrument at work. */
final class Derived extends Vertex {
  final Formula formula;
  final List<Vertex> parts;

  /** Where a request's instrument is published; null for one that everybody sees. */
  @Nullable Topic own;

  @Nullable Pricing pricing;

  /** Only for a continuous instrument. */
  @Nullable Roll roll;

  /** Whether it is queued to be worked out, and whether its parts' definitions have changed. */
  boolean queued;

  boolean outOfDate = true;

  /** Whether its definition has yet to be published. */
  boolean redefined;

  private final int depth;

  Derived(InstrumentId id, Formula formula, List<Vertex> parts) {
    super(id);
    this.formula = formula;
    this.parts = new ArrayList<>(parts);
    depth = 1 + parts.stream().mapToInt(Vertex::depth).max().orElse(0);
  }

  @Override
  int depth() {
    return depth;
  }

  void adopt(Pricing next) {
    pricing = next;
    outOfDate = false;
    redefined |= !definition.equals(next.definition);
    definition = next.definition;
  }

  /** Works its book out again, and says whether that, or a part of it, has stopped being live. */
  boolean reprice() {
    List<Book> books = new ArrayList<>(parts.size());
    for (Vertex part : parts) {
      books.add(Parts.usable(part.book));
    }
    Book before = book;
    book = Objects.requireNonNull(pricing).book(books);
    Composition composition = Objects.requireNonNull(book.composition());
    return (before.state() == Book.State.LIVE && book.state() != Book.State.LIVE)
        || composition.hasLostAPart(before.composition());
  }
}
