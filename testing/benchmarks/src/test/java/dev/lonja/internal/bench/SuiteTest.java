package dev.lonja.internal.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.bench.Setup.Contender;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import dev.lonja.internal.cli.Benchmarks.Part;
import dev.lonja.internal.cli.Benchmarks.Plan;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The harness at a size that any machine bears. No figure is judged. */
class SuiteTest {
  private static final int INSTRUMENTS = 20;
  private static final int RATE = 100;

  private static Plan plan(Path plot) {
    return new Plan(Set.of(Part.LATENCY), Set.of(), 1, 1, 0, INSTRUMENTS, RATE, true, plot);
  }

  @Test
  void latencyTakesAllThreeServersAndLeavesNoProcess(@TempDir Path folder) throws Exception {
    Path plot = folder.resolve("latency.svg");
    List<String> table = new ArrayList<>();
    new Suite().run(plan(plot), table::add, progress -> {});

    assertThat(table).hasSize(10);
    assertThat(table.get(2)).matches(".*p50 \\| [\\d,.]+ µs \\| floor: [\\d,.]+ µs .* 1.2× .*");
    var picture = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(plot.toFile());
    assertThat(picture.getElementsByTagName("polyline").getLength()).isEqualTo(6);
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void eachFixServerDeliversEveryEventToEachSubscriber() throws Exception {
    try (Lab lab = new Lab(plan(null), progress -> {})) {
      for (Setup setup :
          List.of(
              Setup.of(Contender.LONJA, Protocol.MEXFIX, INSTRUMENTS).withNarrowSubscribers(3),
              Setup.of(Contender.LONJA, Protocol.MEFFGATE, INSTRUMENTS).withWideSubscribers(3),
              Setup.of(Contender.USUAL, Protocol.MEFFGATE, INSTRUMENTS).withWideSubscribers(3))) {
        try (Trial trial = new Trial(lab, setup)) {
          assertThat(trial.measure(RATE, Schedule.Pace.PACKED).events())
              .isEqualTo((long) RATE * setup.copies());
          assertThat(trial.desks.countWrong(new long[INSTRUMENTS]))
              .as("books that differ from a false truth")
              .isGreaterThanOrEqualTo(INSTRUMENTS);
        }
      }
    }
  }

  @Test
  void rivalsGetTheCollectorButNoLimitThatWasFittedToLonja() {
    List<String> ours =
        List.of("-XX:+UseParallelGC", "-XX:MaxNewSize=128m", "-XX:MaxInlineLevel=9", "-Xmx1g");
    assertThat(JavaOptions.ofRivals(ours)).containsExactly("-XX:+UseParallelGC", "-Xmx1g");
  }

  @Test
  void figuresAreMediansWithTheirSpreadAndRatiosPairTheRuns() {
    Sample fast = new Sample();
    Sample slow = new Sample();
    List.of(2.0, 1.0, 12_345.0).forEach(fast::add);
    List.of(8.0, 10.0, 12_345.0).forEach(slow::add);
    assertThat(fast.in(" ns")).isEqualTo("2 ns (1–12,300)");
    assertThat(slow.over(fast).in("×")).isEqualTo("4× (1–10)");
  }
}
