package dev.lonja.internal.bench.load;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.lonja.internal.model.Times;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** From a real socket to the log, with the journal on, a book update allocates nothing. */
class AllocationTest {
  private static final int STRETCHES = 15;
  private static final int UPDATES_PER_STRETCH = 2_000;

  /** So few that the core thread goes to sleep and wakes up hundreds of times in a stretch. */
  private static final int UPDATES_PER_WAIT = 8;

  /** The monitor's sample, twice a second, is most of what timers allocate. */
  private static final long TIMERS_BYTES_PER_SECOND = 100_000;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"INTRA", "MEXFIX", "MEFFGATE", "FIX42", "INTRA MEXFIX"})
  void aBookUpdateAllocatesNothingOnTheCoreThread(String feeds) throws Exception {
    List<Protocol> protocols = Stream.of(feeds.split(" ")).map(Protocol::valueOf).toList();
    try (FedServer fed = new FedServer(folder, protocols)) {
      ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      long coreThread = fed.ask(core -> Thread.currentThread().getId());
      // Buffers grow and classes are loaded until the monitor has sampled a flowing feed.
      long warmUntilNs = System.nanoTime() + Times.SECOND;
      while (System.nanoTime() - warmUntilNs < 0) {
        sendAStretch(fed);
      }
      long firstSeq = fed.ask(core -> core.hub().seq());
      long startNs = System.nanoTime();

      LongSummaryStatistics bytes = new LongSummaryStatistics();
      for (int stretch = 0; stretch < STRETCHES; stretch++) {
        long before = threads.getThreadAllocatedBytes(coreThread);
        sendAStretch(fed);
        bytes.accept(threads.getThreadAllocatedBytes(coreThread) - before);
      }

      long updates = (long) STRETCHES * UPDATES_PER_STRETCH;
      long seconds = 1 + (System.nanoTime() - startNs) / Times.SECOND;
      assertThat(fed.ask(core -> core.hub().seq()) - firstSeq).isGreaterThanOrEqualTo(updates);
      assertThat(bytes.getMin()).as("bytes between two timers").isLessThan(UPDATES_PER_STRETCH);
      assertThat(bytes.getSum()).isLessThan(updates + seconds * TIMERS_BYTES_PER_SECOND);
    }
  }

  private static void sendAStretch(FedServer fed) throws Exception {
    for (int update = 1; update <= UPDATES_PER_STRETCH; update++) {
      fed.send(LoadMarket::nextBook);
      if (update % UPDATES_PER_WAIT == 0) {
        fed.awaitRead();
      }
    }
  }
}
