package dev.lonja.internal.capture;

import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One FIX session of a file. Its first messages wait until they show whose dialect they speak. */
final class LoggedSession {
  private static final int MAX_HELD = 32;

  private record Held(LoggedMessage message, Place place, long timeNs) {}

  private final List<Venue> venues;
  private final Flows flows;
  private final Problems problems;
  private final long[] scores;
  private final List<Held> held = new ArrayList<>();
  private final Map<String, LoggedMessage> lastBySender = new HashMap<>();
  private @Nullable Flow flow;
  private boolean isBackwards;
  private boolean decided;

  LoggedSession(List<Venue> venues, Flows flows, Problems problems) {
    this.venues = venues;
    this.flows = flows;
    this.problems = problems;
    scores = new long[venues.size()];
  }

  void accept(LoggedMessage message, Place place, long timeNs) {
    checkOrder(message, place);
    Held next = new Held(message, place, timeNs);
    if (decided) {
      pass(next);
      return;
    }
    held.add(next);
    byte[] bytes = message.bytes();
    for (int i = 0; i < scores.length; i++) {
      scores[i] += venues.get(i).affinity(bytes);
    }
    if (leaders().size() == 1 || held.size() == MAX_HELD) {
      decide();
    }
  }

  /** Settles on the likeliest venue. One that the user has named alone needs no evidence. */
  void decide() {
    if (decided) {
      return;
    }
    decided = true;
    List<Venue> leaders = venues.size() == 1 ? venues : leaders();
    if (leaders.isEmpty()) {
      String types = venues.stream().map(Venue::type).collect(Collectors.joining(", "));
      problems.warning(
          held.get(0).place, "this FIX session is passed over: it is none of " + types);
    } else {
      flow = flows.open(leaders.get(0));
    }
    held.forEach(this::pass);
    held.clear();
  }

  /** Some tools export a log newest first, which would leave each book as it was at the start. */
  private void checkOrder(LoggedMessage message, Place place) {
    if (isBackwards || message.damage() != null || message.value(43).equals("Y")) {
      return;
    }
    LoggedMessage before = lastBySender.put(message.value(49), message);
    if (before != null
        && isLower(message.value(34), before.value(34))
        && message.sendingTimeNs() != Times.NONE
        && message.sendingTimeNs() < before.sendingTimeNs()) {
      isBackwards = true;
      problems.error(
          place,
          "the log runs newest first: this message has a lower MsgSeqNum (34) and an earlier"
              + " SendingTime (52) than the message before it. Reverse the lines, as with 'tac'.");
    }
  }

  private static boolean isLower(String number, String other) {
    return number.length() == other.length()
        ? number.compareTo(other) < 0
        : number.length() < other.length();
  }

  private List<Venue> leaders() {
    List<Venue> leaders = new ArrayList<>();
    long highest = 1;
    for (int i = 0; i < scores.length; i++) {
      if (scores[i] > highest) {
        highest = scores[i];
        leaders.clear();
      }
      if (scores[i] == highest) {
        leaders.add(venues.get(i));
      }
    }
    return leaders;
  }

  private void pass(Held next) {
    if (flow == null) {
      flows.passOver();
    } else {
      boolean reported = next.message.damage() != null;
      flows.decode(flow, next.message.bytes(), next.place, next.timeNs, reported);
    }
  }
}
