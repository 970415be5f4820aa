package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Ring;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Numbers the messages of one group, sends them on its lines, and keeps the latest for replay. */
final class Publisher {
  private static final int MAX_SESSION = 40;
  private static final int MAX_UNSENT = 64;

  private final int group;
  private final List<Line> lines;
  private final Ring<byte[]> history;
  private final List<byte[]> unsent = new ArrayList<>();
  private final Readings readings;
  private int session = 1;

  /** The number of the session's first message. */
  private int first;

  private boolean running = true;

  Publisher(int group, int messagesKept, List<Line> lines, Readings readings) {
    this.group = group;
    this.lines = lines;
    this.readings = readings;
    this.first = readings.has(IntraReading.NUMBERS_START_AT_ZERO) ? 0 : 1;
    this.history = new Ring<>(messagesKept);
  }

  int group() {
    return group;
  }

  int session() {
    return session;
  }

  /** The number of the last message published, or one less than the first. */
  int last() {
    return first + (int) history.end() - 1;
  }

  int oldestHeld() {
    return first + (int) history.start();
  }

  int first() {
    return first;
  }

  List<byte[]> replay(int from, int count) {
    return IntStream.range(from, from + count).mapToObj(n -> history.get(n - first)).toList();
  }

  /** While not running, messages are numbered and nothing is sent. */
  void running(boolean isRunning) {
    flush();
    running = isRunning;
  }

  void newSession() {
    flush();
    session = session % MAX_SESSION + 1;
    if (readings.has(IntraReading.NEW_SESSION_KEEPS_NUMBERS)) {
      first = last() + 1;
    }
    history.clear();
  }

  void publish(byte[] message) {
    history.add(message);
    if (running) {
      unsent.add(message);
    }
    if (unsent.size() == MAX_UNSENT) {
      flush();
    }
  }

  void flush() {
    if (!unsent.isEmpty()) {
      lines.forEach(line -> line.send(group, session, last() - unsent.size() + 1, unsent));
      unsent.clear();
    }
  }

  void tick() {
    flush();
    if (running) {
      boolean hasLast = readings.has(IntraReading.HEARTBEAT_HAS_LAST_NUMBER);
      lines.forEach(line -> line.tick(group, session, Math.max(0, last() + (hasLast ? 0 : 1))));
    }
  }
}
