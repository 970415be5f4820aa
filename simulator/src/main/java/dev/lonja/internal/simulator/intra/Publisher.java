package dev.lonja.internal.simulator.intra;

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
  private int session = 1;
  private boolean running = true;

  Publisher(int group, int messagesKept, List<Line> lines) {
    this.group = group;
    this.lines = lines;
    this.history = new Ring<>(messagesKept);
  }

  int group() {
    return group;
  }

  int session() {
    return session;
  }

  /** The number of the last message published; 0 before the first. */
  int last() {
    return (int) history.end();
  }

  int oldestHeld() {
    return (int) history.start() + 1;
  }

  List<byte[]> replay(int first, int count) {
    return IntStream.range(first, first + count).mapToObj(n -> history.get(n - 1L)).toList();
  }

  /** While not running, messages are numbered and nothing is sent. */
  void running(boolean isRunning) {
    flush();
    running = isRunning;
  }

  void newSession() {
    flush();
    session = session % MAX_SESSION + 1;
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
      lines.forEach(line -> line.tick(group, session, last() + 1));
    }
  }
}
