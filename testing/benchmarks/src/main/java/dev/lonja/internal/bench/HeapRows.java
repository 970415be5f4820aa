package dev.lonja.internal.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What stays on the heap with ten times the instruments. It hardly varies, so it is taken once. */
final class HeapRows {
  static final String LIMIT = "-Xmx512m";

  private static final Pattern TOTAL = Pattern.compile("(?m)^Total +\\d+ +(\\d+)");

  private HeapRows() {}

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    int instruments = lab.plan.instruments() * 10;
    for (Protocol protocol : lab.protocols(Protocol.INTRA, Protocol.MEXFIX, Protocol.MEFFGATE)) {
      Setup setup = Setup.of(Setup.Contender.LONJA, protocol, instruments).withJavaOption(LIMIT);
      try (Trial trial = new Trial(lab, setup)) {
        trial.measure(lab.plan.rate(), Schedule.Pace.PACKED);
        double megabytes = liveBytes(trial.server) / 1e6;
        table.add(
            "Live heap, " + Sample.round(instruments) + " instruments, " + protocol.title(),
            Sample.round(megabytes) + " MB",
            Target.of("runs with `" + LIMIT + "`", trial.server.process().isAlive()));
      }
    }
  }

  private static double liveBytes(Child server) throws IOException {
    String pid = Long.toString(server.process().pid());
    Process jcmd =
        new ProcessBuilder(Lab.tool("jcmd"), pid, "GC.class_histogram")
            .redirectErrorStream(true)
            .start();
    String said = new String(jcmd.getInputStream().readAllBytes(), UTF_8);
    Matcher total = TOTAL.matcher(said);
    if (!total.find()) {
      throw new IOException("jcmd could not measure the heap: " + said);
    }
    return Double.parseDouble(total.group(1));
  }
}
