package dev.lonja.internal.cluster;

import dev.lonja.internal.host.StateStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** One FIX feed's state while this node runs it. A save is safe once a majority has it on disk. */
final class SharedState implements StateStore {
  private record Save(long version, CompletableFuture<Boolean> safe) {}

  private final String key;
  private final Host host;
  private final Registers registers;
  private final Quorum quorum;
  private final BooleanSupplier held;
  private final List<Save> saves = new ArrayList<>();
  private volatile Map<String, String> current;

  /** Nothing is saved once {@code held} is false, as another node may have taken over. */
  SharedState(String feed, Host host, Registers registers, Quorum quorum, BooleanSupplier held) {
    this.key = Registers.stateOf(feed);
    this.host = host;
    this.registers = registers;
    this.quorum = quorum;
    this.held = held;
    current = registers.get(key).getEntriesMap();
  }

  @Override
  public Map<String, String> current() {
    return current;
  }

  @Override
  public void save(Map<String, String> state) throws IOException {
    if (!begin(state).join()) {
      throw new IOException("this node no longer holds the feed");
    }
  }

  /** Begins a save, from any thread. The result says whether it became safe. */
  CompletableFuture<Boolean> begin(Map<String, String> state) {
    CompletableFuture<Boolean> safe = new CompletableFuture<>();
    host.later(
        () -> {
          if (held.getAsBoolean()) {
            current = Map.copyOf(state);
            saves.add(new Save(registers.put(key, state), safe));
          } else {
            safe.complete(false);
          }
        });
    return safe;
  }

  /** Ends the saves that can be ended. */
  void review() {
    boolean holding = held.getAsBoolean();
    if (holding && !registers.get(key).getEntriesMap().equals(current)) {
      // An earlier holder, whose clock was ahead, has come back with a write that never got out.
      registers.put(key, current);
    }
    for (Save save : List.copyOf(saves)) {
      boolean safe =
          quorum.isMajority(
              Registers.hasStored(registers.all(), key, save.version),
              peer -> Registers.hasStored(peer.beat.getRegistersList(), key, save.version));
      if (safe || !holding) {
        saves.remove(save);
        save.safe.complete(safe);
      }
    }
  }
}
