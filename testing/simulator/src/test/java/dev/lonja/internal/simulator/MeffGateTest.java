package dev.lonja.internal.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MeffGateTest {
  private static final String PRICES =
      "|263=1|264=0|265=0|267=4|269=0|269=1|269=2|269=B|146=1|55=[N/A]|";

  private final Bench bench = new Bench(new SimulationOptions().history(2_000));
  private final SimulatedMarket market = bench.venues.market(Mic.XMRV);
  private FixWire client = FixWire.meff(bench, 1);

  private List<String> subscribe(int gateway, String pair) {
    client.hangUp();
    client = FixWire.meff(bench, gateway);
    List<String> answer = client.ask("A", FixWire.MEFF_LOGON + pair);
    return client.closed ? answer : client.ask("V", "262=P" + PRICES);
  }

  private static String pair(String message) {
    return "1180=" + FixWire.field(message, 1180) + "|1181=" + FixWire.field(message, 1181) + "|";
  }

  private static List<String> from(String start, List<String> messages) {
    return messages.stream().map(message -> message.substring(message.indexOf(start))).toList();
  }

  @Test
  void answersALogonAndReportsTheCentralLinkUnasked() {
    assertThat(client.ask("A", FixWire.MEFF_LOGON))
        .containsExactly(
            "35=A|34=1|98=0|108=5|464=Y|1137=9|1408=M5.4|58=HF MEFFGate simulator|",
            "35=BD|34=2|937=1|932=1|936=1|930=BMEX|931=M3|928=1|");
  }

  @ParameterizedTest
  @CsvSource({
    "58=Test|, '', Required tag missing: 58",
    "M5.4, M5.3, This server offers version M5.4 only",
    "1137=9, 1137=7, DefaultApplVerID must be 9",
    "meff-sim, wrong, Invalid username or password",
    "108=5|, 108=5|141=Y|, ResetSeqNumFlag must be N",
    "108=5|, 108=5|789=2|, NextExpectedMsgSeqNum must be 1",
    "108=5|, 108=5|464=N|, This is a test environment",
    "108=5|, 108=5|1180=M320270112|, Invalid ApplID or ApplSeqNum",
    "108=5|, 108=5|1180=M320270112|1181=17|, Invalid ApplID or ApplSeqNum"
  })
  void refusesABadLogonWithALogout(String good, String bad, String why) {
    assertThat(client.ask("A", FixWire.MEFF_LOGON.replace(good, bad)))
        .containsExactly("35=5|34=1|58=" + why + "|");
  }

  @Test
  void wantsEachLogonNumberedOneAndOneLoginOverBothGateways() {
    client.next = 2;
    assertThat(client.ask("A", FixWire.MEFF_LOGON).get(0)).contains("too high, expecting 1");
    subscribe(1, "");
    assertThat(FixWire.meff(bench, 2).ask("A", FixWire.MEFF_LOGON).get(0)).contains("already");
    bench.venues.meffGate(1).silent(true);
    assertThat(FixWire.meff(bench, 2).ask("A", FixWire.MEFF_LOGON).get(0)).startsWith("35=A");
  }

  @ParameterizedTest
  @CsvSource({
    "2, 7=1|16=0|, 35=3|34=3|45=2|373=11|",
    "4, 123=Y|36=9|, 35=3|34=3|45=2|373=11|",
    "0, 43=Y|, 35=3|34=3|45=2|373=2|",
    "g, 335=ELEVENCHARS|263=1|, 35=3|34=3|45=2|373=5|",
    "g, 335=S|263=0|, 35=h|34=3|335=S|336=100|325=N|340=6|",
    "x, 320=L|559=1|55=FIBXH7|, 35=y|34=3|320=L|560=1|",
    "x, 320=L|559=1|55=[N/A]|48=NOPE|22=8|, 35=y|34=3|320=L|560=2|",
    "e, 324=S|55=[N/A]|48=FIE|263=1|, 35=f|34=3|324=S|55=[N/A]|325=N|326=20|",
    "V, 262=P|263=0|264=0|267=1|269=0|146=1|55=[N/A]|, 35=Y|34=3|262=P|281=4|",
    "BC, 935=1|933=N|, 35=j|34=3|45=2|372=BC|380=0|",
    "BE, 923=U|924=3|553=A001001|554=wrong|925=new|, 35=BF|34=3|923=U|553=A001001|926=6|"
  })
  void refusesABadRequest(String type, String fields, String answer) {
    client.ask("A", FixWire.MEFF_LOGON);
    assertThat(client.ask(type, fields)).singleElement().asString().startsWith(answer);
  }

  @Test
  void allowsFivePriceSubscriptionsAndOneOfEachOtherKind() {
    client.ask("A", FixWire.MEFF_LOGON);
    for (int i = 0; i < 5; i++) {
      assertThat(client.ask("V", "262=P" + i + PRICES).get(0)).startsWith("35=W");
    }
    assertThat(client.ask("V", "262=P5" + PRICES).get(0)).contains("35=Y", "maximum number");
    assertThat(client.ask("g", "335=A|263=1|")).hasSize(9);
    assertThat(client.ask("g", "335=B|263=1|").get(0)).contains("340=6", "maximum number");
  }

  @Test
  void holdsAGroupUntilItsLastRequestAndRefusesLaterOnes() {
    client.ask("A", FixWire.MEFF_LOGON);
    assertThat(client.ask("g", "335=S|263=1|21500=Y|")).isEmpty();
    assertThat(client.ask("x", "320=L|559=1|55=[N/A]|263=1|21500=Y|")).isEmpty();
    assertThat(
            client.ask("V", "262=P" + PRICES + "21500=N|").stream()
                .map(m -> FixWire.field(m, 35))
                .distinct())
        .containsExactly("h", "y", "f", "W");
    assertThat(client.ask("V", "262=Q" + PRICES).get(0)).contains("35=Y", "after a group");
  }

  @Test
  void sendsOnlyWhatChangedAsInSectionFourPointFour() {
    subscribe(1, "");
    market.setSide(Bench.IBEX, Side.BID, List.of(Bench.level(2, "9014")));
    market.setSide(Bench.IBEX, Side.BID, List.of());
    market.trade(Bench.IBEX, Prices.of("9015"), 3);
    String time = "20270112-15:30:00.000000";
    assertThat(from("55=", client.messages()))
        .containsExactly(
            "55=FIBXH7|268=1|269=0|270=9014|271=2|273=15:30:00.000000|336=100|346=1|1023=1|",
            "55=FIBXH7|268=1|269=0|270=0|271=0|273=15:30:00.000000|336=100|346=0|1023=1|",
            "55=FIBXH7|268=2|269=2|270=9015|271=3|336=100|1024=0|828=0|1390=1|880=1|768=2|"
                + ("769=" + time + "|770=1|769=" + time + "|770=11|269=B|271=3|"));
  }

  @Test
  void resumesOnTheOtherGatewayRightAfterThePair() {
    subscribe(1, "");
    bench.venues.step(500);
    List<String> live = from("1180=", client.messages());
    List<Long> numbers = live.stream().map(m -> Long.valueOf(FixWire.field(m, 1181))).toList();
    assertThat(numbers).isSorted().allMatch(number -> number > Integer.MAX_VALUE);
    assertThat(numbers.get(99) - numbers.get(0)).isGreaterThan(200);

    assertThat(from("1180=", subscribe(2, pair(live.get(99)))))
        .isEqualTo(live.subList(100, live.size()));
    bench.venues.meffGate(2).repeatCheckpoint(true);
    assertThat(from("1180=", subscribe(2, pair(live.get(99))))).startsWith(live.get(99));
    assertThat(from("1180=", subscribe(1, "1180=0|1181=0|"))).containsSequence(live);
  }

  @Test
  void refusesAPairOfYesterdayOrOneItNoLongerHolds() {
    String old = pair(subscribe(1, "").get(0));
    bench.venues.step(10_000);
    assertThat(subscribe(1, old).get(0)).contains("Invalid ApplID");
    assertThat(subscribe(1, "1180=0|1181=0|").get(0)).contains("Invalid ApplID");

    String recent =
        pair(subscribe(1, "").stream().filter(m -> m.startsWith("35=W")).findFirst().get());
    assertThat(subscribe(1, recent).get(0)).doesNotStartWith("35=5");
    bench.venues.nextDay();
    assertThat(client.closed).isTrue();
    assertThat(subscribe(1, recent).get(0)).contains("Invalid ApplID");
  }

  @Test
  void holdsDataBackWhileTheCentralLinkIsDown() {
    subscribe(1, "");
    bench.venues.meffGate(1).centralLinkDown(true);
    market.trade(Bench.IBEX, Prices.of("9015"), 3);
    bench.pass(Duration.ofSeconds(5));
    bench.venues.meffGate(1).centralLinkDown(false);
    assertThat(client.messages())
        .extracting(message -> FixWire.field(message, 35) + FixWire.field(message, 928))
        .containsExactly("BD2", "0", "BD1", "W");
  }

  @Test
  void writesMadridTimeWhenAskedTo() {
    assertThat(FixWire.field(subscribe(1, "21501=Y|").get(0), 273)).isEqualTo("16:30:00.000000");
  }

  @Test
  void aChangedPasswordHoldsOnTheOtherGateway() {
    client.ask("A", FixWire.MEFF_LOGON);
    assertThat(client.ask("BE", "923=U|924=3|553=A001001|554=meff-sim|925=new|").get(0))
        .endsWith("926=5|");
    assertThat(subscribe(2, "").get(0)).contains("Invalid username or password");
  }
}
