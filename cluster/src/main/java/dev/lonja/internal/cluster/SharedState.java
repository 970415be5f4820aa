package dev.lonja.internal.cluster;

import static dev.lonja.internal.cluster.wire.Wire.Disk.DISK_FAILED;
import static dev.lonja.internal.cluster.wire.Wire.Disk.DISK_WRITTEN;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.ingest.StateStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One FIX feed's state while this node runs it. A save is safe once a majority has it on disk. */
final class SharedState implements StateStore {
  /** How a save ended. */
  enum Outcome {
    SAFE,
    NOT_HELD,
    /** The nodes have it in memory, and go on trying to write it. */
    DISKS_FAIL
  }

  private record Save(long version, CompletableFuture<Outcome> outcome) {}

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
    switch (begin(state).join()) {
      case SAFE -> {}
      case NOT_HELD -> throw new IOException("this node no longer holds the feed");
      case DISKS_FAIL -> throw new IOException("too few nodes can write it: see their logs");
    }
  }

  /** Begins a save, from any thread. */
  CompletableFuture<Outcome> begin(Map<String, String> state) {
    CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    host.later(
        () -> {
          if (held.getAsBoolean()) {
            current = Map.copyOf(state);
            saves.add(new Save(registers.put(key, state), outcome));
          } else {
            outcome.complete(Outcome.NOT_HELD);
          }
        });
    return outcome;
  }

  /** Ends the saves that can be ended. */
  void review() {
    boolean holding = held.getAsBoolean();
    if (holding && !registers.get(key).getEntriesMap().equals(current)) {
      // An earlier holder, whose clock was ahead, has come back with a write that never got out.
      registers.put(key, current);
    }
    for (Save save : List.copyOf(saves)) {
      Outcome outcome = outcomeOf(save.version, holding);
      if (outcome != null) {
        saves.remove(save);
        save.outcome.complete(outcome);
      }
    }
  }

  /** Null while the save may yet become safe. */
  private @Nullable Outcome outcomeOf(long version, boolean holding) {
    Wire.Disk own = Registers.diskOf(registers.all(), key, version);
    Function<Peer, Wire.Disk> theirs =
        peer -> Registers.diskOf(peer.beat.getRegistersList(), key, version);
    if (quorum.isMajority(own == DISK_WRITTEN, peer -> theirs.apply(peer) == DISK_WRITTEN)) {
      return Outcome.SAFE;
    }
    if (!holding) {
      return Outcome.NOT_HELD;
    }
    Predicate<Peer> heard = peer -> quorum.hears(peer, host.monotonicNs());
    // Where too few nodes answer at all, it is the lease that ends the wait.
    boolean disksFail =
        quorum.isMajority(true, heard)
            && !quorum.isMajority(
                own != DISK_FAILED, heard.and(peer -> theirs.apply(peer) != DISK_FAILED));
    return disksFail ? Outcome.DISKS_FAIL : null;
  }
}
