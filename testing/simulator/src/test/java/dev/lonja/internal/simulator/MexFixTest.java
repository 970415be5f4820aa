package dev.lonja.internal.simulator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.fix.Gateway;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MexFixTest {
  private static final String PRICES =
      "262=P|263=1|264=0|265=0|267=4|269=0|269=1|269=2|269=B|146=1|55=IPC MR27|";

  private final Bench bench =
      new Bench(new SimulationOptions().logonSpacing(Duration.ofMinutes(1)));
  private final SimulatedMarket market = bench.venues.market(Mic.XEMD);
  private FixWire client = FixWire.mexFix(bench);

  private void subscribe() {
    client.ask("A", FixWire.MEXFIX_LOGON);
    client.ask("V", PRICES);
  }

  private List<String> logOnAgain(Duration after, int number) {
    client.hangUp();
    bench.pass(after);
    client = FixWire.mexFix(bench);
    client.next = number;
    return client.ask("A", FixWire.MEXFIX_LOGON);
  }

  @Test
  void answersALogonWithTheIdsInverted() {
    String header = "49=MEMBER|56=XEMD|50=001|57=M1|34=1|52=20270112-15:30:00|";
    client.write(FixWire.frame("FIX.4.4", "35=A|" + header + FixWire.MEXFIX_LOGON));
    assertThat(client.take())
        .isEqualTo(
            FixWire.frame(
                "FIX.4.4",
                "35=A|49=XEMD|56=MEMBER|50=M1|57=001|34=1|52=20270112-15:30:00.000|98=0|108=30|"));
  }

  @ParameterizedTest
  @CsvSource({
    "98=0|108=30|141=Y|553=MEMBER001|554=mexfix-sim|, ResetSeqNumFlag must be N",
    "98=0|108=30|553=MEMBER001|, Required tag missing: 554",
    "98=0|108=30|553=MEMBER001|554=wrong|, Invalid username or password",
    "98=0|108=30|789=1|553=MEMBER001|554=mexfix-sim|, Unsupported tag 789",
    "98=0|108=0|553=MEMBER001|554=mexfix-sim|, HeartBtInt is out of range",
    "98=0|98=0|108=30|553=MEMBER001|554=mexfix-sim|, Tag appears twice: 98"
  })
  void refusesABadLogonWithALogout(String fields, String why) {
    assertThat(client.ask("A", fields)).containsExactly("35=5|34=1|58=" + why + "|");
    assertThat(client.closed).isTrue();
    assertThat(bench.venues.mexFix().refusals()).containsExactly(why);
  }

  @Test
  void refusesASecondLoginAndKeepsTheFirst() {
    subscribe();
    assertThat(FixWire.mexFix(bench).ask("A", FixWire.MEXFIX_LOGON))
        .containsExactly("35=5|34=1|58=This user is already logged on|");
    assertThat(client.ask("1", "112=X|")).containsExactly("35=0|34=4|112=X|");
  }

  @Test
  void keepsItsNumbersThroughARestartAndSpacesLogons() {
    subscribe();
    bench.venues.kill(Venue.MEXFIX);
    bench.venues.restart(Venue.MEXFIX);
    assertThat(logOnAgain(Duration.ofSeconds(59), 3))
        .containsExactly("35=5|34=4|58=Too soon after the previous Logon|");
    assertThat(logOnAgain(Duration.ofSeconds(1), 1))
        .containsExactly("35=5|34=5|58=MsgSeqNum too low, expecting 3 but received 1|");
    assertThat(logOnAgain(Duration.ofMinutes(1), 3)).containsExactly("35=A|34=6|98=0|108=30|");
    assertThat(logOnAgain(Duration.ofDays(1), 1)).containsExactly("35=A|34=1|98=0|108=30|");
  }

  @Test
  void asksForWhatItMissedAndWaitsForTheGapFill() {
    assertThat(logOnAgain(Duration.ZERO, 10)).endsWith("35=2|34=2|7=1|16=0|");
    assertThat(client.ask("1", "112=X|")).isEmpty();
    client.next = 1;
    assertThat(client.ask("4", "43=Y|123=Y|36=11|")).containsExactly("35=0|34=3|112=X|");
  }

  @Test
  void repeatsBothSidesAndEveryFigure() {
    market.setSide(Bench.IPC, Side.ASK, List.of());
    subscribe();
    market.setSide(Bench.IPC, Side.BID, List.of(Bench.level(5, "55000"), Bench.level(7, "54995")));
    market.trade(Bench.IPC, Prices.of("55000"), 2);
    market.trade(Bench.IPC, Prices.of("55000"), 2);
    String trade = "262=P|55=IPC MR27|268=2|269=2|270=55000|271=2|273=15:30:00.000|274=1|269=B|";
    assertThat(client.messages())
        .containsExactly(
            "35=W|34=4|262=P|55=IPC MR27|268=3|269=0|270=55000|271=5|273=15:30:00.000|290=1|"
                + "269=0|270=54995|271=7|290=2|269=1|270=0|271=0|290=1|",
            "35=W|34=5|" + trade + "271=2|",
            "35=W|34=6|" + trade + "271=4|");
  }

  @Test
  void resendsDataAndFillsOverSessionMessagesOrDoesAsItsFaultSays() {
    subscribe();
    assertThat(client.ask("2", "7=1|16=0|"))
        .extracting(message -> message.substring(0, 15) + FixWire.field(message, 36))
        .containsExactly("35=4|34=1|43=Y|2", "35=W|34=2|43=Y|", "35=W|34=3|43=Y|");
    bench.venues.mexFix().resends(Gateway.Resends.GAP_FILLED);
    assertThat(client.ask("2", "7=2|16=0|"))
        .containsExactly("35=4|34=2|43=Y|122=20270112-15:30:00.000|123=Y|36=4|");
    bench.venues.mexFix().resends(Gateway.Resends.IGNORED);
    assertThat(client.ask("2", "7=2|16=0|")).isEmpty();
  }

  @Test
  void selectsByCfiCodeAndAnnouncesANewContractStatusFirst() {
    client.ask("A", FixWire.MEXFIX_LOGON);
    List<String> answer = client.ask("x", "320=L|559=1|55=[N/A]|461=OCXXXS|263=1|5682=1|");
    assertThat(answer).hasSize(6);
    assertThat(answer.get(0))
        .isEqualTo(
            "35=y|34=2|320=L|322=1|560=0|325=N|393=3|893=N|146=1|55=IP MR27 54000C|48=IP|22=8|"
                + "461=OCEICS|200=202703|541=20270319|225=20260319|202=54000|231=10|"
                + "107=S&P/BMV IPC|6138=5|711=1|311=IPC MR27|15=MXN|");
    market.listNewStrike();
    assertThat(client.messages())
        .extracting(message -> FixWire.field(message, 35) + FixWire.field(message, 325))
        .containsExactly("fY", "yY");
  }

  @ParameterizedTest
  @CsvSource({
    "V, 262=Q|263=1|264=0|267=1|269=0|146=1|55=[N/A]|, 35=Y|34=4|262=Q|281=6|",
    "V, 262=Q|263=0|264=0|267=1|269=9|146=1|55=[N/A]|, 35=Y|34=4|262=Q|281=8|",
    "V, 262=Q|263=0|264=0|267=1|269=0|146=1|55=NOPE|, 35=Y|34=4|262=Q|281=0|",
    "V, 262=P|263=0|264=0|267=1|269=0|146=1|55=[N/A]|, 35=Y|34=4|262=P|281=1|",
    "V, 262=Q|263=0|264=0|267=2|269=0|146=1|55=[N/A]|, 35=3|34=4|45=3|373=16|",
    "V, 262=Q|263=0|264=0|267=1|269=0|146=1|55=[N/A]|48=IPC|, 35=3|34=4|45=3|373=2|",
    "x, 320=L|559=1|55=[N/A]|461=ZZZZZZ|, 35=y|34=4|320=L|322=1|560=5|",
    "x, 320=L|559=0|55=[N/A]|, 35=y|34=4|320=L|322=1|560=1|",
    "e, 324=S|55=NOPE|263=0|, 35=f|34=4|324=S|55=[N/A]|325=N|326=19|",
    "g, 335=S|263=7|, 35=h|34=4|335=S|336=MexDer|338=1|325=N|340=6|",
    "BC, 935=2|933=N|, 35=3|34=4|45=3|373=11|"
  })
  void refusesABadRequest(String type, String fields, String answer) {
    subscribe();
    assertThat(client.ask(type, fields)).singleElement().asString().startsWith(answer);
  }

  @Test
  void keepsHeartbeatsGoingWhileDataIsSilentAndLosesNothing() {
    subscribe();
    bench.venues.mexFix().dataSilence(true);
    market.trade(Bench.IPC, Prices.of("55000"), 2);
    bench.pass(Duration.ofSeconds(30));
    assertThat(client.messages()).containsExactly("35=0|34=4|");
    bench.venues.mexFix().dataSilence(false);
    assertThat(client.messages()).singleElement().asString().startsWith("35=W|34=5|");
  }

  @Test
  void probesASilentClientAndThenGivesUp() {
    subscribe();
    bench.pass(Duration.ofSeconds(46));
    bench.pass(Duration.ofSeconds(46));
    assertThat(client.messages()).extracting(m -> FixWire.field(m, 35)).containsExactly("1", "5");
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET / HTTP/1.1", "8=FIX.4.4|9=999999999|", "8=FIX.4.4|9=5|35=0|10=000|"})
  void closesOnWhatIsNotAMessage(String text) {
    client.write(text.replace('|', '\u0001').getBytes(ISO_8859_1));
    assertThat(client.closed).isTrue();
    assertThat(bench.venues.mexFix().refusals()).hasSize(1);
  }
}
