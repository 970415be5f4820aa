package dev.lonja.internal.meffgate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Recording;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Trading Session Status (6.5.2) and Security Status (6.5.7). */
class StatusesTest {
  private final Gateway gateway = Gateway.live();
  private final Recording seen = gateway.rig.seen;

  @Test
  void exampleTwoOfSection44() {
    gateway.send("f", "324=list|55=FIBXH7|454=1|455=ES0B|456=4|325=N|326=17|332=9075|333=8975");
    assertThat(seen.last(Status.class).phase()).isEqualTo(Phase.TRADING);

    gateway.send("f", "55=FIBXH7|325=Y|326=21|60=20270112-14:59:59.123456");
    Status status = seen.last(Status.class);
    assertThat(status)
        .extracting("phase", "lowLimit", "highLimit")
        .containsExactly(Phase.AUCTION, 8975 * Prices.ONE, 9075 * Prices.ONE);
    assertThat(Times.toInstant(status.timeNs())).hasToString("2027-01-12T14:59:59.123456Z");
  }

  @ParameterizedTest
  @CsvSource({
    "340=4|625=1, PRE_OPEN",
    "340=4|625=2, AUCTION",
    "340=2|625=2, AUCTION",
    "340=2|625=3, TRADING",
    "340=5|625=4, AUCTION",
    "340=2|625=5, CLOSED",
    "340=2|625=6, AUCTION",
    "340=2|625=8, AUCTION",
    "340=2|625=9, AUCTION",
    "340=2|625=10, TRADING",
    "340=4|625=202, PRE_OPEN",
    "340=2|625=203, TRADING",
    "340=2|625=204, CLOSED",
    "340=1|625=3, HALTED",
    "340=3, CLOSED",
    "340=4, PRE_OPEN",
    "340=5, TRADING"
  })
  void aTradingModesPhaseIsThatOfItsContracts(String fields, Phase phase) {
    gateway.send("h", "335=status|336=100|325=Y|" + fields);

    assertThat(seen.last(Session.class))
        .extracting("segment", "phase")
        .containsExactly("100", phase);
    assertThat(seen.last(Status.class).phase()).isEqualTo(phase);
  }

  @Test
  void aSessionKeepsTheGatewaysCodesAndTime() {
    gateway.send("h", "336=116|625=203|340=2|60=20270112-08:00:00");

    Session session = seen.last(Session.class);
    assertThat(session.details()).hasToString("{TradSesStatus=2, TradingSessionSubID=203}");
    assertThat(session.tradingDay()).hasToString("2027-01-12");
    assertThat(Times.toInstant(session.timeNs())).hasToString("2027-01-12T08:00:00Z");
  }

  @ParameterizedTest
  @CsvSource({
    "340=2|625=3, 17, TRADING", "340=2|625=3, 18, HALTED", "340=2|625=3, 19, CLOSED",
    "340=2|625=3, 21, AUCTION", "340=2|625=3, 23, TRADING", "340=2|625=3, 100, TRADING",
    "340=2|625=2, 17, AUCTION", "340=2|625=2, 18, HALTED", "340=4, 21, PRE_OPEN",
    "340=1, 17, HALTED", "340=3, 17, CLOSED", "340=2|625=3, 77, UNKNOWN"
  })
  void aContractsStatusIsCombinedWithItsModes(String mode, String status, Phase phase) {
    gateway.send("f", "55=FIBXH7|326=" + status);
    gateway.send("h", "336=100|" + mode);

    assertThat(seen.last(Status.class).phase()).isEqualTo(phase);
    assertThat(seen.last(Status.class).details()).containsEntry("SecurityTradingStatus", status);
    assertThat(gateway.rig.counter(Counter.UNKNOWN_CODES)).isEqualTo(status.equals("77") ? 1 : 0);
  }

  @Test
  void onlyTheModeOfItsBookGovernsAContract() {
    gateway.send("y", "146=1|55=BONO|232=3|233=109|234=Y|233=107|234=Y|233=100|234=N");
    gateway.send("h", "336=107|340=2|625=3");
    gateway.send("h", "336=109|340=3");
    gateway.send("h", "336=100|340=3");

    assertThat(seen.all(Status.class))
        .extracting(status -> status.instrument().symbol() + " " + status.phase())
        .containsExactly("BONO TRADING", "FIBXH7 CLOSED");
  }

  @Test
  void aBookTellsTheModeThatADefinitionLeftOut() {
    gateway.send("h", "336=100|340=3");
    gateway.send("h", "336=107|340=2|625=2");
    gateway.send("W", "55=BONO|268=1|269=0|270=1|271=1|336=107");

    assertThat(seen.last(Status.class).instrument()).hasToString("XMRV:BONO");
    assertThat(seen.last(Status.class).phase()).isEqualTo(Phase.AUCTION);
  }

  @Test
  void aHaltsReasonLastsAsLongAsTheHalt() {
    gateway.send("f", "55=FIBXH7|326=18|327=101");
    gateway.send("f", "55=FIBXH7|332=9100");
    assertThat(seen.last(Status.class).details()).containsEntry("HaltReason", "101");

    gateway.send("f", "55=FIBXH7|326=17");
    assertThat(seen.last(Status.class).details()).doesNotContainKey("HaltReason");
  }

  @ParameterizedTest
  @CsvSource({
    "48=TEF|22=8, A B C",
    "1151=OTEF, B C",
    "167=F, A",
    "48=TEF|22=8|167=O|200=202706, C",
    "325=Y, FIBXH7 A B C"
  })
  void aStatusForASetReachesEachMember(String criteria, String members) {
    gateway.send("y", "146=1|55=A|48=TEF|1151=FTEF|167=F|200=202703");
    gateway.send("y", "146=1|55=B|48=TEF|1151=OTEF|167=O|200=202703");
    gateway.send("y", "146=1|55=C|48=TEF|1151=OTEF|167=O|200=202706");
    gateway.send("f", "55=[N/A]|" + criteria + "|326=18");

    assertThat(seen.all(Status.class))
        .allMatch(status -> status.phase() == Phase.HALTED)
        .extracting(status -> status.instrument().symbol())
        .containsExactly(members.split(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "340=2|625=9 340=1 340=2, AUCTION",
    "340=2|625=3 340=1 340=2, TRADING",
    "340=4|625=2 340=2, AUCTION",
    "340=4|625=1 340=2, TRADING"
  })
  void anOmittedPhaseIsUnchanged(String statuses, Phase phase) {
    Stream.of(statuses.split(" ")).forEach(status -> gateway.send("h", "336=100|" + status));
    assertThat(seen.last(Status.class).phase()).isEqualTo(phase);
  }

  @Test
  void aFamilysStatusLeavesOneContractsHaltUntilThatContractTrades() {
    gateway.send("f", "55=FIBXH7|326=18|327=100");
    gateway.send("f", "55=[N/A]|48=FIE|326=21");
    gateway.send("f", "55=[N/A]|48=FIE|326=17");
    assertThat(seen.all(Status.class)).extracting(Status::phase).containsExactly(Phase.HALTED);
    gateway.trade("T1", 1, "9015");
    assertThat(seen.last(Status.class).phase()).isEqualTo(Phase.TRADING);
  }

  @Test
  void aFamilysStatusLiftsTheFamilysHaltAndCanCloseTheFamily() {
    gateway.send("f", "55=[N/A]|48=FIE|326=18|327=100");
    gateway.send("f", "55=[N/A]|48=FIE|326=17");
    gateway.send("f", "55=[N/A]|48=FIE|326=19");
    assertThat(seen.all(Status.class))
        .extracting(Status::phase)
        .containsExactly(Phase.HALTED, Phase.TRADING, Phase.CLOSED);
  }

  @ParameterizedTest
  @ValueSource(ints = {118, 131})
  void aContractFollowsAModeThatTheSpecificationDoesNotList(int mode) {
    gateway.send("h", "336=100|340=2|625=3");
    gateway.send("y", "146=1|55=ROLL|232=2|233=108|234=Y|233=" + mode + "|234=Y");
    gateway.send("h", "336=" + mode + "|340=2|625=203");
    gateway.send("h", "336=" + mode + "|340=3|625=204");
    assertThat(seen.all(Status.class))
        .filteredOn(status -> status.instrument().symbol().equals("ROLL"))
        .extracting(Status::phase)
        .containsExactly(Phase.TRADING, Phase.CLOSED);
  }
}
