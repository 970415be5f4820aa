package dev.lonja.internal.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.mexfix.MexFixReading;
import dev.lonja.internal.simulator.reading.Readings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MexFixReadingsTest {
  private static final String PRICES =
      "|264=0|265=0|267=6|269=0|269=1|269=2|269=6|269=7|269=B|146=1|55=";
  private static final List<String> USUAL = conversation(Readings.NONE);

  /** A switch that changed nothing on the wire would pass every drill. */
  @ParameterizedTest
  @EnumSource
  void eachReadingChangesWhatTheGatewaySends(MexFixReading reading) {
    assertThat(conversation(Readings.of(reading)).equals(USUAL)).as("the same as usual").isFalse();
  }

  @Test
  void theSameConversationIsOtherwiseRepeatedExactly() {
    assertThat(conversation(Readings.NONE).equals(USUAL)).isTrue();
  }

  private static List<String> conversation(Readings readings) {
    Bench bench = new Bench(new SimulationOptions().venues(Venue.MEXFIX).readings(readings));
    SimulatedMarket market = bench.venues.market(Mic.XEMD);
    FixWire client = FixWire.mexFix(bench);
    List<String> heard = new ArrayList<>(client.ask("A", FixWire.MEXFIX_LOGON));
    heard.addAll(client.ask("x", "320=L|559=1|55=[N/A]|263=1|5682=1|"));
    heard.addAll(client.ask("V", "262=OLD|263=1" + PRICES + "[N/A]|"));
    heard.addAll(client.ask("V", "262=OLD|263=2" + PRICES + "[N/A]|"));
    heard.addAll(client.ask("V", "262=ALL|263=1" + PRICES + "[N/A]|"));
    heard.addAll(client.ask("V", "262=ONE|263=1" + PRICES + "IPC MR27|"));
    market.listNewStrike();
    market.setSide(Bench.IPC, Side.ASK, List.of());
    market.cancel(market.trade(Bench.IPC, Prices.of("55000"), 1));
    bench.venues.mexFix().news("Aviso", "Texto");
    bench.venues.step(1000);
    heard.addAll(client.messages());

    int next = client.next;
    client.hangUp();
    bench.pass(Duration.ofMinutes(2));
    client = FixWire.mexFix(bench);
    client.next = next;
    heard.addAll(client.ask("A", FixWire.MEXFIX_LOGON));
    FixWire colleague = FixWire.mexFix(bench);
    String header = "35=A|49=MEMBER|56=XEMD|50=002|57=M1|34=1|52=20270112-15:32:00|";
    colleague.write(FixWire.frame("FIX.4.4", header + FixWire.MEXFIX_LOGON.replace("001", "002")));
    heard.addAll(colleague.messages());
    return heard;
  }
}
