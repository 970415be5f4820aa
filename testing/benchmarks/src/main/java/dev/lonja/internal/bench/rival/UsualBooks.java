package dev.lonja.internal.bench.rival;

import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.v1.Book;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.Level;
import dev.lonja.v1.Statistics;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.Trade;
import io.grpc.stub.StreamObserver;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;

/** The usual build's one actor. It builds each response once, however many subscribers get it. */
final class UsualBooks extends AbstractBehavior<UsualBooks.Command> {
  sealed interface Command {}

  record Quote(BigDecimal price, long size, int orders) {}

  /** New levels. A side that is empty here is unchanged. */
  record Update(String symbol, List<Quote> bids, List<Quote> asks, long timeNs, long receivedNs)
      implements Command {}

  record Print(String symbol, String id, BigDecimal price, long size, long timeNs, long receivedNs)
      implements Command {}

  record Subscribe(StreamObserver<SubscribeResponse> responses) implements Command {}

  private static final class Instrument {
    final String id;
    List<Quote> bids = List.of();
    List<Quote> asks = List.of();
    long volume;

    Instrument(String id) {
      this.id = id;
    }
  }

  private final String market;
  private final String source;
  private final Map<String, Instrument> instruments = new HashMap<>();
  private final List<StreamObserver<SubscribeResponse>> subscribers = new ArrayList<>();
  private long seq;

  private UsualBooks(ActorContext<Command> context, Protocol protocol) {
    super(context);
    market = protocol.market();
    source = protocol.type();
  }

  static Behavior<Command> create(Protocol protocol) {
    return Behaviors.setup(context -> new UsualBooks(context, protocol));
  }

  @Override
  public Receive<Command> createReceive() {
    return newReceiveBuilder()
        .onMessage(Update.class, this::onUpdate)
        .onMessage(Print.class, this::onPrint)
        .onMessage(Subscribe.class, this::onSubscribe)
        .build();
  }

  private Behavior<Command> onUpdate(Update update) {
    Instrument instrument = instrument(update.symbol);
    instrument.bids = update.bids.isEmpty() ? instrument.bids : update.bids;
    instrument.asks = update.asks.isEmpty() ? instrument.asks : update.asks;
    Book.Builder book = Book.newBuilder().setState(BookState.BOOK_STATE_LIVE);
    instrument.bids.forEach(quote -> book.addBids(level(quote)));
    instrument.asks.forEach(quote -> book.addAsks(level(quote)));
    publish(event(instrument, update.timeNs, update.receivedNs).setBook(book));
    return this;
  }

  private Behavior<Command> onPrint(Print print) {
    Instrument instrument = instrument(print.symbol);
    instrument.volume += print.size;
    long price = nanos(print.price);
    publish(
        event(instrument, print.timeNs, print.receivedNs)
            .setTrade(Trade.newBuilder().setId(print.id).setPriceNanos(price).setSize(print.size)));
    publish(
        event(instrument, print.timeNs, print.receivedNs)
            .setStatistics(
                Statistics.newBuilder().setLastNanos(price).setVolume(instrument.volume)));
    return this;
  }

  private Behavior<Command> onSubscribe(Subscribe subscribe) {
    subscribers.add(subscribe.responses);
    subscribe.responses.onNext(Rivals.SYNCED);
    return this;
  }

  private Instrument instrument(String symbol) {
    return instruments.computeIfAbsent(symbol, unused -> new Instrument(market + ":" + symbol));
  }

  private Event.Builder event(Instrument instrument, long timeNs, long receivedNs) {
    return Event.newBuilder()
        .setSeq(++seq)
        .setInstrument(instrument.id)
        .setSource(source)
        .setVenueTimeNs(timeNs)
        .setReceiveTimeNs(receivedNs);
  }

  private void publish(Event.Builder event) {
    SubscribeResponse response = SubscribeResponse.newBuilder().addEvents(event).build();
    subscribers.forEach(subscriber -> subscriber.onNext(response));
  }

  private static Level.Builder level(Quote quote) {
    Level.Builder level = Level.newBuilder().setPriceNanos(nanos(quote.price)).setSize(quote.size);
    return quote.orders > 0 ? level.setOrders(quote.orders) : level;
  }

  private static long nanos(BigDecimal price) {
    return price.movePointRight(9).longValueExact();
  }
}
