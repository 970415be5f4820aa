package dev.lonja.internal.simulator;

import static dev.lonja.internal.simulator.fix.FixSessionReading.GAP_FILL_WITHOUT_FIRST_TIME;
import static dev.lonja.internal.simulator.fix.FixSessionReading.HEARTBEAT_WITHOUT_ID;
import static dev.lonja.internal.simulator.fix.FixSessionReading.MARKET_DATA_GAP_FILLED;
import static dev.lonja.internal.simulator.fix.FixSessionReading.NUMBERS_START_WITH_EACH_LOGON;
import static dev.lonja.internal.simulator.fix.FixSessionReading.REFUSALS_IN_SPANISH;
import static dev.lonja.internal.simulator.fix.FixSessionReading.REFUSAL_OUTSIDE_NUMBERING;
import static dev.lonja.internal.simulator.fix.FixSessionReading.REQUEST_REFUSED_BY_NUMBER;
import static dev.lonja.internal.simulator.fix.FixSessionReading.RESEND_GOES_TO_THE_END;
import static dev.lonja.internal.simulator.fix.FixSessionReading.RESEND_IS_SLOW;
import static dev.lonja.internal.simulator.fix.FixSessionReading.RESEND_KEEPS_SENDING_TIME;
import static dev.lonja.internal.simulator.fix.FixSessionReading.RESET_WHILE_LOGGED_ON;
import static dev.lonja.internal.simulator.fix.FixSessionReading.TEST_REQUEST_OVERTAKES_DATA;
import static dev.lonja.internal.simulator.fix.FixSessionReading.TEST_REQUEST_REJECTED;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.reading.Reading;
import dev.lonja.internal.simulator.reading.Readings;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class FixSessionReadingsTest {
  private static final String REQUEST = "262=P|263=1|264=1|265=0|267=2|269=0|269=1|146=1|55=";

  private Bench bench;
  private FixWire client;

  @Test
  void aTestRequestIsRejectedOrAnsweredWithoutItsId() {
    logOn(TEST_REQUEST_REJECTED);
    assertThat(client.ask("1", "112=T|")).containsExactly("35=3|34=2|45=2|373=99|58=Not allowed|");
    logOn(HEARTBEAT_WITHOUT_ID);
    assertThat(client.ask("1", "112=T|")).containsExactly("35=0|34=2|");
  }

  @Test
  void theAnswerToATestRequestOvertakesTheSnapshot() {
    logOn(TEST_REQUEST_OVERTAKES_DATA);
    assertThat(client.ask("V", REQUEST + "XYZ|")).isEmpty();
    assertThat(client.ask("1", "112=T|")).containsExactly("35=0|34=2|112=T|");
    bench.pass(Duration.ofMillis(500));
    assertThat(client.messages().get(0)).startsWith("35=W|34=3|");
  }

  @Test
  void aRequestIsRefusedByItsNumberAlone() {
    logOn(REQUEST_REFUSED_BY_NUMBER);
    assertThat(client.ask("V", REQUEST + "NOPE|"))
        .containsExactly("35=3|34=2|45=2|58=Unknown symbol|");
  }

  @Test
  void aLogonThatIsTooLowIsRefusedInSpanishOutsideTheNumbering() {
    logOn(REFUSALS_IN_SPANISH, REFUSAL_OUTSIDE_NUMBERING);
    client.ask("0", "");
    assertThat(logOnAgain(2))
        .containsExactly("35=5|34=1|58=El numero de secuencia no es el esperado|");
  }

  @Test
  void theNumbersStartAgainWithoutAWord() {
    logOn(NUMBERS_START_WITH_EACH_LOGON);
    assertThat(logOnAgain(2)).containsExactly("35=A|34=1|98=0|108=5|", "35=2|34=2|7=1|16=0|");
  }

  @Test
  void aResetOnALiveConnectionIsAnsweredAndTheSessionGoesOn() {
    logOn(RESET_WHILE_LOGGED_ON);
    bench.pass(Duration.ofSeconds(4));
    assertThat(client.messages()).containsExactly("35=A|34=1|98=0|108=5|141=Y|");
    client.next = 1;
    assertThat(client.ask("A", "98=0|108=5|141=Y|")).isEmpty();
    assertThat(client.ask("1", "112=T|")).containsExactly("35=0|34=2|112=T|");
  }

  @Test
  void aSlowResendFillsMarketDataUpToTheLatestMessage() {
    logOn(
        RESEND_IS_SLOW,
        RESEND_GOES_TO_THE_END,
        MARKET_DATA_GAP_FILLED,
        GAP_FILL_WITHOUT_FIRST_TIME);
    int sent = 1 + client.ask("V", REQUEST + "XYZ|").size();
    assertThat(client.ask("2", "7=1|16=1|")).isEmpty();
    bench.pass(Duration.ofMillis(400));
    assertThat(client.messages()).containsExactly("35=4|34=1|43=Y|123=Y|36=" + (sent + 1) + "|");
  }

  @Test
  void aResentMessageKeepsItsSendingTime() {
    logOn(RESEND_KEEPS_SENDING_TIME);
    client.ask("V", REQUEST + "XYZ|");
    bench.pass(Duration.ofSeconds(1));
    String header = "35=2|49=CLIENT1|56=BROKER|34=3|52=20270112-15:30:01|";
    client.write(FixWire.frame("FIX.4.2", header + "7=2|16=2|"));
    assertThat(new String(client.take(), ISO_8859_1)).contains("52=20270112-15:30:00.000", "43=Y");
  }

  private void logOn(Reading... readings) {
    bench = new Bench(new SimulationOptions().readings(Readings.of(readings)));
    client = FixWire.fix42(bench);
    client.ask("A", "98=0|108=5|");
  }

  private List<String> logOnAgain(int number) {
    client.hangUp();
    client = FixWire.fix42(bench);
    client.next = number;
    return client.ask("A", "98=0|108=5|");
  }
}
