package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.Isolated;

/** Real processes. The other faults run with {@code lonja drill --cluster}. */
@Isolated("the nodes have the default silence, which other work could exceed")
class ClusterProcessesTest {
  @Test
  @Timeout(300)
  void aFrozenHolderIsReplacedAndComesBackWithoutAWrongBookOrALostTrade() {
    Run run = Run.of("drill", "--cluster", "holder-frozen", "--json");
    assertThat(run.out())
        .as(run.err())
        .contains(
            "\"recovered\":true",
            "\"wrong_books\":0,\"lost_trades\":0,\"repeated_trades\":0",
            "\"second_logons\":0");
    assertThat(run.exitCode()).as(run.err()).isZero();
  }
}
