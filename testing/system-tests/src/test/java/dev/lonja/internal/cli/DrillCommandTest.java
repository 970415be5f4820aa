package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.drill.BrokenVenues;
import dev.lonja.internal.model.EventType;
import java.io.ByteArrayOutputStream;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
class DrillCommandTest {
  @Test
  void aSoundServerScoresZeroInATableAndInJson() {
    Run table = Run.of("drill", "intra-gap", "MEFFGATE-GATEWAY-*", "switch-intra-silent");
    assertThat(table.exitCode()).as(table.out() + table.err()).isZero();
    assertThat(table.lines().get(0)).startsWith("FAULT").contains("WRONG BOOKS");
    assertThat(table.lines().subList(1, table.lines().size()))
        .hasSize(3)
        .allMatch(row -> row.matches("[a-z-]+ +[\\d.]+ +[\\d.]+  +0 +0 +0 +\\d+ +0 +0"));
    assertThat(table.err()).contains("Readings: ", "Clocks: mexder-intra ");

    Run json = Run.of("drill", "mexfix-gap-resent", "--json", "--seed", "5");
    assertThat(json.lines())
        .singleElement()
        .asString()
        .startsWith("{\"fault\":\"mexfix-gap-resent\",\"detect_ms\":")
        .contains("\"recovered\":true,\"wrong_books\":0,\"lost_trades\":0,\"repeated_trades\":0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"shared", "dedicated"})
  void aSoundServerScoresZeroInBothThreadingModes(String mode) {
    Run run = Run.of("drill", "intra-gap", "switch-intra-silent", "--threads", mode);
    assertThat(run.exitCode()).as(run.out() + run.err()).isZero();
  }

  @Test
  void aServerThatGoesOnTrustingItsBooksAfterALossFails() {
    assertThat(failingDrill(EventType.BOOKS_VOIDED, "intra-no-recovery-service"))
        .containsPattern("\"wrong_books\":[1-9]");
  }

  @Test
  void readingsAreListedWithTheirQuestionsAndAnUnknownOneIsRefused() {
    assertThat(Run.of("sim", "--list-readings", "--venue", "intra").lines())
        .isNotEmpty()
        .allMatch(line -> line.matches("intra-[a-z0-9-]+ +[A-Z].*\\?"));
    for (String command : List.of("sim", "drill")) {
      Run unknown = Run.of(command, "--readings", "intra-catalog");
      assertThat(unknown.exitCode()).isEqualTo(2);
      assertThat(unknown.err()).contains("'intra-catalog' is none of the readings");
    }
  }

  @Test
  void faultsAreListedAndAnUnknownOneIsRefused() {
    assertThat(Run.of("drill", "--list", "intra-line-*").lines())
        .containsExactly("intra-line-a-down", "intra-line-b-down");
    Run unknown = Run.of("drill", "intra-gpa");
    assertThat(unknown.exitCode()).isEqualTo(2);
    assertThat(unknown.err()).contains("did you mean intra-gap?");
    assertThat(Run.of("drill", "--rounds", "0").exitCode()).isEqualTo(2);
  }

  private static String failingDrill(EventType type, String fault) {
    DrillCommand drill = new DrillCommand();
    drill.faults = List.of(fault);
    drill.json = true;

    drill.instruments = 200;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Terminal terminal = new Terminal(out, new ByteArrayOutputStream(), false, Stop.byRequest());
    assertThatThrownBy(() -> drill.run(terminal, BrokenVenues.dropping(type)))
        .isInstanceOfSatisfying(
            Failure.class, failure -> assertThat(failure.exitCode()).isEqualTo(1))
        .hasMessageContaining(fault);
    return out.toString(UTF_8);
  }
}
