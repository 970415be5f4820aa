package dev.lonja.internal.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lonja.internal.journal.Disk;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.JournalConfig;
import dev.lonja.internal.journal.Run;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RerunsTest {
  @TempDir Path folder;
  @TempDir Path scratch;

  @Test
  void whatFollowsAHoleIsToldAsOneStretchAndTheNextRunIsMade() {
    AtomicBoolean full = new AtomicBoolean();
    Disk disk =
        (file, bytes) -> {
          if (full.get()) {
            throw new IOException("No space left on device");
          }
          return file.write(bytes);
        };
    long lostNs;
    long endNs;
    try (Run run = new Run(folder, Run.START_NS, JournalConfig.DEFAULT, disk)) {
      lostNs = run.trade("compared");
      run.sync();
      for (int hole = 0; hole < 2; hole++) {
        full.set(true);
        run.trade("lost" + hole);
        run.nowNs += 2 * Times.SECOND;
        run.sync();
        full.set(false);
        run.nowNs += 2 * Times.SECOND;
        run.sync();
        run.trade("skipped" + hole);
        run.sync();
      }
      endNs = run.nowNs;
    }
    try (Run run = new Run(folder, endNs + Times.SECOND)) {
      run.trade("next");
    }
    List<String> compared = new ArrayList<>();
    List<Reruns.Skip> skips = new ArrayList<>();
    // With no feed to run, every recorded event is a difference.
    Verification verification =
        new Verification(
            difference -> {
              if (difference.recorded().event() instanceof Trade trade) {
                compared.add(trade.id().replaceAll(".*/", ""));
              }
            });

    Reruns.of(new Journal(List.of(folder)), List.of(), scratch, verification, skips::add);

    assertThat(compared).containsExactly("compared", "next");
    assertThat(skips)
        .extracting(Reruns.Skip::fromNs, Reruns.Skip::toNs, Reruns.Skip::events)
        .containsExactly(tuple(lostNs, endNs, 2L));
    assertThat(skips.get(0).why()).contains("No space left on device");
  }
}
