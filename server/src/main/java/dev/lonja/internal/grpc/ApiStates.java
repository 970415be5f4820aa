package dev.lonja.internal.grpc;

import static dev.lonja.internal.grpc.ApiValues.PHASES;
import static dev.lonja.internal.grpc.ApiValues.amount;
import static dev.lonja.internal.grpc.ApiValues.price;
import static dev.lonja.internal.grpc.ApiValues.reason;
import static dev.lonja.internal.grpc.ApiValues.size;
import static dev.lonja.internal.grpc.ApiValues.text;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.runtime.RuleCount;
import dev.lonja.v1.BookPart;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Feed;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.Level;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Books and other state as the API gives them. */
final class ApiStates {
  static final ApiEnum<Book.State, BookState> BOOK_STATES =
      new ApiEnum<>(Book.State.class, BookState.BOOK_STATE_UNSPECIFIED);

  private static final ApiEnum<FeedStatus.State, FeedState> FEED_STATES =
      new ApiEnum<>(FeedStatus.State.class, FeedState.FEED_STATE_UNSPECIFIED);

  private static final Map<Figure, FieldDescriptor> FIGURE_FIELDS = figureFields();

  private ApiStates() {}

  /** Pairs each figure with the API's field by name. A missing field fails at class loading. */
  private static Map<Figure, FieldDescriptor> figureFields() {
    Map<Figure, FieldDescriptor> fields = new EnumMap<>(Figure.class);
    for (Figure figure : Figure.ALL) {
      String name = figure.label() + (figure.isPrice() ? "_nanos" : "");
      FieldDescriptor field = dev.lonja.v1.Statistics.getDescriptor().findFieldByName(name);
      fields.put(figure, requireNonNull(field, "the API's Statistics has no field " + name));
    }
    return fields;
  }

  static dev.lonja.v1.Book book(Book from, int depth) {
    var to =
        dev.lonja.v1.Book.newBuilder()
            .setState(BOOK_STATES.toApi(from.state()))
            .setPhase(PHASES.toApi(from.phase()));
    reason(from.reason(), to::setReason);
    levels(from.bids(), depth, to::addBids);
    levels(from.asks(), depth, to::addAsks);
    if (from.crossed() || from.composition() != null) {
      to.setCrossed(from.crossed());
    }
    if (from.composition() != null) {
      from.composition().parts().forEach(part -> addPart(part, to));
    }
    return to.build();
  }

  static dev.lonja.v1.RuleCount rule(RuleCount from) {
    return dev.lonja.v1.RuleCount.newBuilder()
        .setName(from.name())
        .setMeaning(from.meaning())
        .setCount(from.count())
        .setNode(from.node())
        .build();
  }

  private static void addPart(Composition.Part from, dev.lonja.v1.Book.Builder book) {
    BookPart.Builder to =
        book.addPartsBuilder()
            .setInstrument(from.instrument().toString())
            .setState(BOOK_STATES.toApi(from.state()))
            .setPhase(PHASES.toApi(from.phase()));
    reason(from.reason(), to::setReason);
    addShares(from.instrument(), from.bids(), book.getBidsBuilderList());
    addShares(from.instrument(), from.asks(), book.getAsksBuilderList());
  }

  private static void addShares(InstrumentId part, Levels shares, List<Level.Builder> levels) {
    for (int i = 0; i < Math.min(shares.depth(), levels.size()); i++) {
      if (shares.size(i) > 0) {
        levels.get(i).addSharesBuilder().setInstrument(part.toString()).setSize(shares.size(i));
      }
    }
  }

  static void levels(Levels from, int depth, Consumer<Level> adder) {
    for (int i = 0; i < Math.min(depth, from.depth()); i++) {
      var to = Level.newBuilder().setSize(Math.max(0, from.size(i)));
      price(from.price(i), to::setPriceNanos);
      size(from.orders(i), orders -> to.setOrders((int) Math.min(orders, Integer.MAX_VALUE)));
      adder.accept(to.build());
    }
  }

  static dev.lonja.v1.Statistics statistics(Statistics from) {
    var to =
        dev.lonja.v1.Statistics.newBuilder()
            .setTradingDay(text(from.tradingDay()))
            .putAllDetails(from.details());
    FIGURE_FIELDS.forEach(
        (figure, field) -> {
          if (from.get(figure) != figure.unknown()) {
            to.setField(field, from.get(figure));
          }
        });
    amount(from.turnover(), to::setTurnover);
    return to.build();
  }

  static dev.lonja.v1.Status status(Status from) {
    var to =
        dev.lonja.v1.Status.newBuilder()
            .setPhase(PHASES.toApi(from.phase()))
            .putAllDetails(from.details());
    price(from.lowLimit(), to::setLowLimitNanos);
    price(from.highLimit(), to::setHighLimitNanos);
    return to.build();
  }

  static dev.lonja.v1.Session session(Session from) {
    return dev.lonja.v1.Session.newBuilder()
        .setMarket(from.market())
        .setSegment(from.segment())
        .setTradingDay(text(from.tradingDay()))
        .setPhase(PHASES.toApi(from.phase()))
        .putAllDetails(from.details())
        .build();
  }

  static Feed.Builder feed(FeedStatus from) {
    var to =
        Feed.newBuilder()
            .setName(from.feed())
            .setType(from.venueType())
            .setMarket(from.market())
            .setState(FEED_STATES.toApi(from.state()))
            .setEndpoint(text(from.endpoint()))
            .setSinceNs(from.sinceNs())
            .addAllWarnings(from.warnings());
    reason(from.reason(), to::setReason);
    return to;
  }
}
