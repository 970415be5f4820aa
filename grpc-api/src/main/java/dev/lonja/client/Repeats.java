package dev.lonja.client;

import dev.lonja.v1.Event;
import dev.lonja.v1.Trade;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Knows the facts that came before. A server that takes over from another repeats a few seconds of
 * them, perhaps from another source of the same market, which gives a trade another id.
 */
final class Repeats {
  private static final int REMEMBERED = 100_000;
  private static final long SAME_MOMENT_NS = TimeUnit.SECONDS.toNanos(10);

  /** For each trade's id, the id under which the reader has it. */
  private final Map<String, String> trades = recent();

  private final Map<String, String> cancellations = recent();
  private final Map<List<Object>, Sighting> contents = recent();
  private int stream;

  private record Sighting(int stream, String source, String id, long receivedNs) {}

  void onNewStream() {
    stream++;
  }

  /** The event as the reader is to have it, or null if it came before. */
  @Nullable Event admit(Event event) {
    return switch (event.getBodyCase()) {
      case TRADE -> trade(event);
      case TRADE_CANCEL -> cancellation(event);
      case NEWS -> byContent(event, event.getNews());
      case RFQ -> byContent(event, event.getRfq());
      default -> event;
    };
  }

  private @Nullable Event trade(Event event) {
    Trade trade = event.getTrade();
    if (!trade.getId().isEmpty() && trades.putIfAbsent(trade.getId(), trade.getId()) != null) {
      return null;
    }
    if (trade.hasSessionVolume() && trade.getCorrects().isEmpty()) {
      Sighting twin =
          sight(
              event,
              List.of(
                  event.getInstrument(),
                  trade.getTradingDay(),
                  trade.getSessionVolume(),
                  trade.getPriceNanos(),
                  trade.getSize()));
      if (twin != null && !twin.source.equals(event.getSource())) {
        trades.put(trade.getId(), trades.getOrDefault(twin.id, twin.id));
        return null;
      }
    }
    String corrects = trades.getOrDefault(trade.getCorrects(), trade.getCorrects());
    return corrects.equals(trade.getCorrects())
        ? event
        : event.toBuilder().setTrade(trade.toBuilder().setCorrects(corrects)).build();
  }

  private @Nullable Event cancellation(Event event) {
    String id = event.getTradeCancel().getId();
    String known = trades.getOrDefault(id, id);
    return !id.isEmpty() && cancellations.putIfAbsent(known, known) != null
        ? null
        : event.toBuilder().setTradeCancel(event.getTradeCancel().toBuilder().setId(known)).build();
  }

  private @Nullable Event byContent(Event event, Object body) {
    Sighting twin = sight(event, List.of(event.getInstrument(), event.getVenueTimeNs(), body));
    return twin != null && Math.abs(event.getReceiveTimeNs() - twin.receivedNs) < SAME_MOMENT_NS
        ? null
        : event;
  }

  /** Notes some content, and gives its sighting on an earlier stream, if that was its last. */
  private @Nullable Sighting sight(Event event, List<Object> content) {
    String id = event.getTrade().getId();
    Sighting before =
        contents.put(
            content, new Sighting(stream, event.getSource(), id, event.getReceiveTimeNs()));
    return before != null && before.stream != stream ? before : null;
  }

  private static <K, V> Map<K, V> recent() {
    return new LinkedHashMap<>() {
      @Override
      protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > REMEMBERED;
      }
    };
  }
}
