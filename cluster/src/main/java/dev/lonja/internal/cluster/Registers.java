package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Times;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/**
 * The few values that every node keeps: each FIX feed's state, and operators' standing orders. They
 * ride on every beat, and the highest version wins. A feed's state is also written to disk.
 */
final class Registers {
  /** The key under which a state file holds its version. */
  private static final String VERSION = "cluster.version";

  private static final String STATE = "state/";
  private static final int MAX_REGISTERS = 1024;

  private final Host host;
  private final Runnable changed;
  private final Map<String, Wire.Register> registers = new TreeMap<>();
  private final Set<String> onDisk = new HashSet<>();
  private final Set<String> writing = new HashSet<>();

  /** The action is run whenever there is something new to tell the other nodes. */
  Registers(Host host, Runnable changed) {
    this.host = host;
    this.changed = changed;
  }

  static String stateOf(String feed) {
    return STATE + feed;
  }

  /** Begins a feed's state from this node's disk. A single node's file has no version. */
  void load(String feed, Map<String, String> file) {
    Map<String, String> entries = new HashMap<>(file);
    String stored = Objects.requireNonNullElse(entries.remove(VERSION), "");
    long version = stored.matches("\\d{1,18}") ? Long.parseLong(stored) : Math.min(1, file.size());
    onDisk.add(stateOf(feed));
    registers.put(stateOf(feed), register(stateOf(feed), version, entries).setStored(true).build());
  }

  Collection<Wire.Register> all() {
    return registers.values();
  }

  Wire.Register get(String key) {
    return registers.getOrDefault(key, Wire.Register.getDefaultInstance());
  }

  /** Sets a value, and gives its version. */
  long put(String key, Map<String, String> entries) {
    long version = Math.max(get(key).getVersion() + 1, host.nowNs() / Times.MILLISECOND);
    keep(register(key, version, entries));
    return version;
  }

  /** Takes another node's value if it is newer, and says whether it was. */
  boolean merge(Wire.Register theirs) {
    boolean newer =
        theirs.getVersion() > get(theirs.getKey()).getVersion()
            && (registers.size() < MAX_REGISTERS || registers.containsKey(theirs.getKey()));
    if (newer) {
      keep(theirs.toBuilder());
    }
    return newer;
  }

  /** Whether a node that has these registers has this version, or a later one, on its disk. */
  static boolean hasStored(Collection<Wire.Register> registers, String key, long version) {
    return registers.stream()
        .anyMatch(r -> r.getKey().equals(key) && r.getVersion() >= version && r.getStored());
  }

  private void keep(Wire.Register.Builder register) {
    registers.put(register.getKey(), register.setStored(false).build());
    write(register.getKey());
    changed.run();
  }

  private void write(String key) {
    Wire.Register register = get(key);
    if (register.getStored() || !onDisk.contains(key) || !writing.add(key)) {
      return;
    }
    Map<String, String> file = new HashMap<>(register.getEntriesMap());
    file.put(VERSION, Long.toString(register.getVersion()));
    host.store(
        key.substring(STATE.length()),
        file,
        () -> {
          writing.remove(key);
          if (get(key).getVersion() == register.getVersion()) {
            registers.put(key, register.toBuilder().setStored(true).build());
            changed.run();
          }
          write(key);
        });
  }

  private static Wire.Register.Builder register(
      String key, long version, Map<String, String> entries) {
    return Wire.Register.newBuilder().setKey(key).setVersion(version).putAllEntries(entries);
  }
}
