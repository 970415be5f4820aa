package dev.lonja.internal.console;

import dev.lonja.internal.fanout.Refusal;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The demo's buttons, and which of them are down: the same on every page. */
final class Levers {
  private final Set<Lever> pulled = new HashSet<>();
  private List<Lever> all = List.of();
  private CompletableFuture<?> last = CompletableFuture.completedFuture(null);

  void set(List<Lever> levers) {
    all = List.copyOf(levers);
  }

  /** Acts in the order asked, and off this thread. */
  void pull(String label, boolean on) {
    Lever lever =
        all.stream()
            .filter(candidate -> candidate.label().equals(label))
            .findFirst()
            .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "there is no such button"));
    if (on ? pulled.add(lever) : pulled.remove(lever)) {
      last = last.thenRunAsync(() -> lever.action().accept(on)).exceptionally(Levers::report);
    }
  }

  List<Map<String, Object>> describe() {
    return all.stream()
        .map(
            l ->
                Map.<String, Object>of(
                    "label", l.label(), "hint", l.hint(), "on", pulled.contains(l)))
        .toList();
  }

  private static @Nullable Void report(Throwable failure) {
    LoggerFactory.getLogger("console").error("a button of the demo failed", failure);
    return null;
  }
}
