package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.prices;
import static dev.lonja.internal.intra.Bytes.status;
import static dev.lonja.internal.intra.Bytes.systemEvent;
import static dev.lonja.internal.intra.Bytes.trade;
import static dev.lonja.internal.intra.Exchange.IPC;
import static dev.lonja.internal.intra.Exchange.ONE_LINE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The phases of contracts that only the catalog describes, and phases after a loss. */
class PhasesTest {
  private static final String DOLLAR = "XEMD:DA MR27";

  private final Exchange exchange = Exchange.live(ONE_LINE);

  @Test
  void aDollarFutureRestsAndClosesWithItsOwnMarketAndTheIndexDoesNot() {
    exchange.list(future(8, "DA", "MR27"));
    exchange.send(status(7, 'N'), status(8, 'N'), systemEvent('M', 'V'));
    assertThat(List.of(phase(DOLLAR), phase(IPC))).containsExactly(Phase.HALTED, Phase.TRADING);

    exchange.send(systemEvent('N', 'V'));
    assertThat(phase(DOLLAR)).isEqualTo(Phase.TRADING);
    exchange.send(systemEvent('P', ' '));
    assertThat(List.of(phase(DOLLAR), phase(IPC))).containsExactly(Phase.CLOSED, Phase.TRADING);
  }

  @ParameterizedTest
  @CsvSource({"FFDPSX, HALTED", "FFSPSX, TRADING", "XXXXXX, UNKNOWN"})
  void anotherProductGoesByItsCfiCodeAndIsUnknownWithoutOne(String cfi, Phase phase) {
    byte[] future = future(8, "NEW", "MR27");
    ByteBuffer.wrap(future).put(89, cfi.getBytes(StandardCharsets.US_ASCII));
    exchange.list(future);
    exchange.send(status(8, 'N'), systemEvent('M', 'V'));

    assertThat(phase("XEMD:NEW MR27")).isEqualTo(phase);
  }

  @Test
  void aRecessOutlastsALossUntilItsAnnouncedEnd() {
    exchange.send(status(7, 'N'), systemEvent('M', ' ', exchange.nowMs() + 3_600_000));
    idle(60);
    loseForGood();
    idle(3500);
    assertThat(phase(IPC)).isEqualTo(Phase.HALTED);

    idle(100);
    exchange.send(status(7, 'N'));
    assertThat(phase(IPC)).isEqualTo(Phase.TRADING);
  }

  @Test
  void aRecessWithNoEndIsUnknownAfterALossUntilOrdersMatch() {
    exchange.send(systemEvent('O', ' '), status(7, 'N'), systemEvent('M', ' '));
    loseForGood();
    assertThat(phase(IPC)).isEqualTo(Phase.UNKNOWN);
    assertThat(exchange.seen.last(Session.class).phase()).isEqualTo(Phase.UNKNOWN);

    exchange.send(trade(7, 1, 1, "100"));
    assertThat(phase(IPC)).isEqualTo(Phase.TRADING);
  }

  @Test
  void aStatusAndPricesThatALostMessageMayHaveChangedAreUnknown() {
    exchange.send(status(7, 'N'), prices(7, "100"));
    loseForGood();
    assertThat(phase(IPC)).isEqualTo(Phase.UNKNOWN);
    Statistics figures = exchange.seen.last(Statistics.class);
    assertThat(List.of(figures.get(Figure.HIGH), figures.get(Figure.LOW), figures.last()))
        .containsOnly(Prices.NONE);
    assertThat(figures.get(Figure.OPEN)).isEqualTo(Prices.parse("100"));

    exchange.send(status(7, 'O'));
    assertThat(phase(IPC)).isEqualTo(Phase.HALTED);
  }

  private void loseForGood() {
    exchange.next++;
    exchange.send();
    exchange.pass(250);
  }

  private void idle(int seconds) {
    for (int i = 0; i < seconds; i += 5) {
      exchange.pass(5000);
      exchange.send();
    }
  }

  private Phase phase(String id) {
    return exchange.seen.all(Status.class).stream()
        .filter(status -> status.instrument().toString().equals(id))
        .reduce((older, newer) -> newer)
        .orElseThrow()
        .phase();
  }
}
