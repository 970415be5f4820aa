package dev.lonja.internal.bench;

import dev.lonja.internal.cli.Benchmarks;
import java.io.IOException;
import java.util.Locale;
import java.util.function.Consumer;
import org.openjdk.jmh.runner.RunnerException;

/** Measures the parts that were asked for, one after another. */
public final class Suite implements Benchmarks {
  public Suite() {}

  @Override
  public void run(Plan plan, Consumer<String> results, Consumer<String> progress) throws Exception {
    try (Lab lab = new Lab(plan, progress)) {
      lab.tell(
          "Java %s on %d cores. Each figure is the median of %d runs, then the least and the most.",
          Runtime.version(), Runtime.getRuntime().availableProcessors(), plan.runs());
      Table table = new Table(results);
      for (Part part : plan.parts()) {
        lab.tell("Measuring %s", part.name().toLowerCase(Locale.ROOT));
        measure(part, lab, table);
      }
    }
  }

  private static void measure(Part part, Lab lab, Table table)
      throws IOException, InterruptedException, RunnerException {
    switch (part) {
      case DECODE -> DecodingRows.measure(lab, table);
      case LATENCY -> LatencyRows.measure(lab, table);
      case PAUSE -> PauseRow.measure(lab, table);
      case THREADS -> ThreadRows.measure(lab, table);
      case RATE -> RateRows.measure(lab, table);
      case FANOUT -> {
        CostRows.measureFanOut(lab, table);
        RateRows.measureFanOut(lab, table);
      }
      case INSTRUMENTS -> CostRows.measureInstruments(lab, table);
      case SUBSCRIBERS -> CostRows.measureSubscribers(lab, table);
      case HEAP -> HeapRows.measure(lab, table);
      case BURST -> BurstRow.measure(lab, table);
      case STORM -> StormRows.measure(lab, table);
      case EVERYDAY -> EverydayRows.measure(lab, table);
      case RECORDING -> JournalRows.measure(lab, table);
      case HISTORY -> HistoryRows.measure(lab, table);
    }
  }
}
