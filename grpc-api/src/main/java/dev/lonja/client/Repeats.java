package dev.lonja.client;

import dev.lonja.v1.Event;
import dev.lonja.v1.Trade;
import java.util.ArrayDeque;
import java.util.Deque;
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
  private static final int MOST_ALIKE = 1_000;

  /** Some venues give a trade's time only to the second. */
  private static final long SAME_TRADE_NS = TimeUnit.MILLISECONDS.toNanos(1_500);

  /** For each trade's id, the id under which the reader has it. */
  private final Map<String, String> trades = recent();

  private final Map<String, String> cancellations = recent();
  private final Map<List<Object>, Sighting> contents = recent();
  private final Map<List<Object>, Deque<Seen>> alike = recent();
  private int stream;

  private record Sighting(int stream, long receivedNs) {}

  /** A trade that the reader has, and the last stream that brought it. */
  private static final class Seen {
    final String id;
    final String source;
    final long timeNs;
    final long receivedNs;
    final long volume;
    int stream;

    Seen(Event event, int stream) {
      this.stream = stream;
      id = event.getTrade().getId();
      source = event.getSource();
      timeNs = event.getVenueTimeNs();
      receivedNs = event.getReceiveTimeNs();
      volume = event.getTrade().getSessionVolume();
    }

    /** For a trade of the same terms. A source that began late knows no session volume. */
    boolean is(Event other) {
      long theirs = other.getTrade().getSessionVolume();
      return !source.equals(other.getSource())
          && ((volume > 0 && theirs > 0)
              ? volume == theirs
              : isNear(timeNs, other.getVenueTimeNs())
                  || isNear(receivedNs, other.getReceiveTimeNs()));
    }

    /** Receive times are compared too, because the clocks of two venue systems may differ. */
    private static boolean isNear(long ownNs, long otherNs) {
      return ownNs != 0 && Math.abs(ownNs - otherNs) < SAME_TRADE_NS;
    }
  }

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
    String known =
        trade.getId().isEmpty() ? null : trades.putIfAbsent(trade.getId(), trade.getId());
    String twin = trade.getCorrects().isEmpty() ? twinOf(event, known) : known;
    if (twin != null) {
      trades.put(trade.getId(), twin);
      return null;
    }
    String corrects = trades.getOrDefault(trade.getCorrects(), trade.getCorrects());
    return corrects.equals(trade.getCorrects())
        ? event
        : event.toBuilder().setTrade(trade.toBuilder().setCorrects(corrects)).build();
  }

  /** The id under which the reader has this trade. Each one is matched once on a stream. */
  private @Nullable String twinOf(Event event, @Nullable String known) {
    Trade trade = event.getTrade();
    List<Object> terms =
        List.of(
            event.getInstrument(), trade.getTradingDay(), trade.getPriceNanos(), trade.getSize());
    Deque<Seen> seen = alike.computeIfAbsent(terms, unused -> new ArrayDeque<>(1));
    for (Seen earlier : seen) {
      if (earlier.stream != stream
          && (known != null ? earlier.id.equals(known) : earlier.is(event))) {
        earlier.stream = stream;
        return earlier.id;
      }
    }
    if (known == null) {
      while (!seen.isEmpty()
          && (seen.size() >= MOST_ALIKE
              || event.getReceiveTimeNs() - seen.getFirst().receivedNs > SAME_MOMENT_NS)) {
        seen.removeFirst();
      }
      seen.add(new Seen(event, stream));
    }
    return known;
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
    Sighting before = contents.put(content, new Sighting(stream, event.getReceiveTimeNs()));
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
