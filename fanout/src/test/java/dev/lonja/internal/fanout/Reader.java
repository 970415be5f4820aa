package dev.lonja.internal.fanout;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Trade;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A subscriber's end, which writes down what it is sent and insists that the numbers rise. */
final class Reader implements Outlet {
  final List<String> lines = new ArrayList<>();
  final List<Event> events = new ArrayList<>();
  boolean ready = true;
  boolean conflated;
  int heartbeats;
  List<Unmatched> unmatched;
  byte[] cursor = {};
  Refusal failure;
  Subscriber subscriber;

  /** How many more frames it takes before it stops being ready. */
  int frames = Integer.MAX_VALUE;

  private long lastSeq;

  @Override
  public boolean isReady() {
    return ready && frames > 0;
  }

  @Override
  public void send(Frame frame) {
    frames--;
    for (int i = 0; i < frame.size(); i++) {
      if (frame.seq(i) <= lastSeq) {
        throw new AssertionError(frame.seq(i) + " after " + lastSeq);
      }
      lastSeq = frame.seq(i);
      events.add(frame.entry(i).event());
      lines.add(describe(frame.entry(i).event(), frame.depth()));
    }
    heartbeats += frame.size() == 0 && frame.synced() == null ? 1 : 0;
    conflated |= frame.conflated();
    unmatched = frame.synced() != null ? frame.synced() : unmatched;
    cursor = frame.cursor().encode();
  }

  @Override
  public void fail(Refusal why) {
    failure = why;
  }

  List<String> take() {
    List<String> taken = List.copyOf(lines);
    lines.clear();
    return taken;
  }

  private static String describe(Event event, int depth) {
    if (event instanceof Book book) {
      return book.instrument() + " " + cut(book.bids(), depth);
    }
    if (event instanceof Trade trade) {
      return "trade " + trade.id().replaceAll(".*/", "");
    }
    return event instanceof Gap gap ? "gap " + gap.reason().code() : event.type().name();
  }

  private static String cut(Levels levels, int depth) {
    return IntStream.range(0, Math.min(depth, levels.depth()))
        .mapToObj(i -> levels.size(i) + "@" + Prices.format(levels.price(i)))
        .collect(Collectors.joining(" "));
  }
}
