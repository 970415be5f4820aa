package dev.lonja.internal.output;

import dev.lonja.client.Decimals;
import dev.lonja.internal.json.Fields;
import dev.lonja.internal.model.Text;
import dev.lonja.v1.Book;
import dev.lonja.v1.BookPart;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.Level;
import dev.lonja.v1.LevelShare;
import dev.lonja.v1.Phase;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Books as text. */
public final class Books {
  private Books() {}

  /** A title that says whether to trust the book, then bids and asks side by side, best first. */
  public static List<String> ladder(Event event) {
    Map<String, Object> fields = Fields.of(event);
    Book book = event.getBook();
    List<String> lines = new ArrayList<>();
    StringBuilder title = new StringBuilder(event.getInstrument() + "  " + trust(event));
    if (book.getPhaseValue() != 0) {
      title.append("  ").append(fields.get("phase"));
    }
    if (!event.getSource().isEmpty()) {
      title.append("  from ").append(event.getSource());
    }
    if (fields.containsKey("time")) {
      title.append("  at ").append(fields.get("time"));
    }
    lines.add(Text.printable(title.toString()));
    lines.addAll(levels(event));
    if (book.getPartsCount() > 0) {
      Table parts = new Table("PART", "STATE", "PHASE", "REASON");
      for (BookPart part : book.getPartsList()) {
        parts.add(
            part.getInstrument(),
            Fields.name(BookState.getDescriptor(), part.getStateValue()),
            Fields.name(Phase.getDescriptor(), part.getPhaseValue()),
            part.getReason().getText());
      }
      lines.add("");
      lines.addAll(parts.lines());
    }
    return lines;
  }

  /** The best bid and ask of several books, with the state and the source of each. */
  public static List<String> board(Collection<Event> books) {
    Table table = new Table("INSTRUMENT", ">SIZE", ">BID", ">ASK", ">SIZE", "STATE", "SOURCE");
    for (Event event : books) {
      Cells bid = Cells.of(event.getBook().getBidsList(), 0, event);
      Cells ask = Cells.of(event.getBook().getAsksList(), 0, event);
      table.add(
          event.getInstrument(),
          bid.size(),
          bid.price(),
          ask.price(),
          ask.size(),
          Fields.of(event).get("state") + (event.getBook().getCrossed() ? " CROSSED" : ""),
          event.getSource());
    }
    return table.lines();
  }

  /** A book on one line, as in {@code LIVE bids 5@100 3@99 asks 6@101}. */
  static String inline(Event event) {
    Book book = event.getBook();
    return trust(event)
        + "  bids "
        + side(book.getBidsList(), event)
        + "  asks "
        + side(book.getAsksList(), event)
        + absent(book);
  }

  /** In a merged book, each market's size takes the place of the count of orders. */
  private static List<String> levels(Event event) {
    Book book = event.getBook();
    boolean merged =
        Stream.concat(book.getBidsList().stream(), book.getAsksList().stream())
            .anyMatch(level -> level.getSharesCount() > 0);
    Table table =
        new Table(
            merged ? ">MARKETS" : ">ORDERS",
            ">SIZE",
            ">BID",
            ">ASK",
            ">SIZE",
            merged ? "MARKETS" : ">ORDERS");
    int depth = Math.max(book.getBidsCount(), book.getAsksCount());
    for (int i = 0; i < depth; i++) {
      Cells bid = Cells.of(book.getBidsList(), i, event);
      Cells ask = Cells.of(book.getAsksList(), i, event);
      table.add(
          merged ? bid.shares() : bid.orders(),
          bid.size(),
          bid.price(),
          ask.price(),
          ask.size(),
          merged ? ask.shares() : ask.orders());
    }
    return depth == 0 ? List.of("(no orders)") : table.lines();
  }

  /** The markets that have left a merged book which is still live, and why. */
  private static String absent(Book book) {
    return book.getPartsList().stream()
        .filter(
            part ->
                book.getState() == BookState.BOOK_STATE_LIVE && part.getState() != book.getState())
        .map(part -> "  without " + part.getInstrument() + " (" + part.getReason().getText() + ")")
        .collect(Collectors.joining());
  }

  private static String trust(Event event) {
    Book book = event.getBook();
    String state =
        Fields.name(BookState.getDescriptor(), book.getStateValue())
            + (book.getCrossed() ? " CROSSED" : "");
    String reason = book.getReason().getText();
    return reason.isEmpty() ? state : state + " (" + reason + ")";
  }

  private static String side(List<Level> levels, Event event) {
    return levels.isEmpty()
        ? "none"
        : levels.stream()
            .map(level -> Cells.of(level, event))
            .map(
                cells ->
                    cells.size()
                        + "@"
                        + cells.price()
                        + (cells.shares().isEmpty() ? "" : "(" + cells.shares() + ")"))
            .collect(Collectors.joining(" "));
  }

  private record Cells(String price, String size, String orders, String shares) {
    static Cells of(List<Level> levels, int index, Event event) {
      return index < levels.size() ? of(levels.get(index), event) : new Cells("", "", "", "");
    }

    static Cells of(Level level, Event event) {
      return new Cells(
          level.hasPriceNanos() ? Decimals.price(level.getPriceNanos()).toPlainString() : "market",
          level.getSize() == 0
              ? "?"
              : Decimals.size(level.getSize(), event.getSizeScale()).toPlainString(),
          level.hasOrders() ? Integer.toUnsignedString(level.getOrders()) : "",
          level.getSharesList().stream()
              .map(share -> share(share, event))
              .collect(Collectors.joining(" ")));
    }

    /** As {@code XEMD=5}, with the whole id only where a market has several parts. */
    private static String share(LevelShare share, Event event) {
      String id = share.getInstrument();
      String prefix = id.substring(0, id.indexOf(':') + 1);
      boolean alone =
          event.getBook().getPartsList().stream()
                  .filter(part -> part.getInstrument().startsWith(prefix))
                  .count()
              == 1;
      return (alone ? prefix.replace(":", "") : id)
          + "="
          + Decimals.size(share.getSize(), event.getSizeScale()).toPlainString();
    }
  }
}
