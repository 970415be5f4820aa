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
 * The few values that every node keeps: each FIX feed's state, and operators' standing commands.
 * They ride on every beat, and the highest version wins. A feed's state is also written to disk.
 */
final class Registers {
  /** The key under which a state file holds its version. */
  private static final String VERSION = "cluster.version";

  private static final String STATE = "state/";
  private static final int MAX_REGISTERS = 1024;
  private static final long RETRY_NS = Times.SECOND;

  private final Host host;
  private final Runnable changed;
  private final Map<String, Wire.Register> registers = new TreeMap<>();
  private final Set<String> onDisk = new HashSet<>();
  private final Set<String> writing = new HashSet<>();
  private long retryMonotonicNs;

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
    registers.put(
        stateOf(feed),
        register(stateOf(feed), version, entries).setDisk(Wire.Disk.DISK_WRITTEN).build());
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

  /** Tries again to write what could not be written. */
  void review(long monotonicNs) {
    if (monotonicNs >= retryMonotonicNs) {
      retryMonotonicNs = monotonicNs + RETRY_NS;
      onDisk.forEach(this::write);
    }
  }

  /** How this version, or a later one, stands on the disk of a node that has these registers. */
  static Wire.Disk diskOf(Collection<Wire.Register> registers, String key, long version) {
    return registers.stream()
        .filter(register -> register.getKey().equals(key) && register.getVersion() >= version)
        .map(Wire.Register::getDisk)
        .findFirst()
        .orElse(Wire.Disk.DISK_PENDING);
  }

  private void keep(Wire.Register.Builder register) {
    registers.put(register.getKey(), register.clearDisk().build());
    write(register.getKey());
    changed.run();
  }

  private void write(String key) {
    Wire.Register register = get(key);
    if (register.getDisk() == Wire.Disk.DISK_WRITTEN
        || !onDisk.contains(key)
        || !writing.add(key)) {
      return;
    }
    Map<String, String> file = new HashMap<>(register.getEntriesMap());
    file.put(VERSION, Long.toString(register.getVersion()));
    host.store(key.substring(STATE.length()), file, written -> onWriteEnded(register, written));
  }

  private void onWriteEnded(Wire.Register register, boolean written) {
    String key = register.getKey();
    writing.remove(key);
    if (get(key).getVersion() == register.getVersion()) {
      Wire.Disk disk = written ? Wire.Disk.DISK_WRITTEN : Wire.Disk.DISK_FAILED;
      registers.put(key, register.toBuilder().setDisk(disk).build());
      changed.run();
    } else {
      write(key);
    }
  }

  private static Wire.Register.Builder register(
      String key, long version, Map<String, String> entries) {
    return Wire.Register.newBuilder().setKey(key).setVersion(version).putAllEntries(entries);
  }
}
