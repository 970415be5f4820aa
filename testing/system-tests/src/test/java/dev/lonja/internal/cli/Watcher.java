package dev.lonja.internal.cli;

import static org.awaitility.Awaitility.await;

import dev.lonja.client.Subscription;
import dev.lonja.internal.drill.Rig;
import dev.lonja.v1.Event;
import dev.lonja.v1.SubscribeResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Reads a subscription on a thread of its own, and keeps every response. */
final class Watcher implements AutoCloseable {
  private final Subscription stream;
  private final List<SubscribeResponse> responses = new ArrayList<>();

  Watcher(Subscription stream) {
    this.stream = stream;
    Thread thread = new Thread(this::read, "watcher");
    thread.setDaemon(true);
    thread.start();
  }

  synchronized List<SubscribeResponse> responses() {
    return List.copyOf(responses);
  }

  List<Event> events() {
    return responses().stream().flatMap(response -> response.getEventsList().stream()).toList();
  }

  boolean has(Predicate<Event> wanted) {
    return events().stream().anyMatch(wanted);
  }

  void awaitSynced() {
    await()
        .atMost(Rig.PATIENCE)
        .until(() -> responses().stream().anyMatch(SubscribeResponse::getSynced));
  }

  @Override
  public void close() {
    stream.close();
  }

  private void read() {
    while (!stream.isClosed()) {
      stream.poll(Rig.PATIENCE).ifPresent(this::add);
    }
  }

  private synchronized void add(SubscribeResponse response) {
    responses.add(response);
  }
}
