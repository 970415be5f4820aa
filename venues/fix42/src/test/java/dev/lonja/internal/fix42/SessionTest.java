package dev.lonja.internal.fix42;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SessionTest {
  private static final String BID = "0|270=10|271=5";

  @ParameterizedTest
  @CsvSource({"'', 1, Y", "sequence-numbers = per-connection, 1,", "sequence-numbers = daily, 4,"})
  void theSecondLogonIsNumberedAsConfigured(String setting, String sequence, String reset) {
    Broker broker = Broker.loggedOn(setting);
    broker.peer.link().drop();
    String logon = broker.peer.accept();

    assertThat(logon).startsWith("8=FIX.4.2|").contains("|553=us|", "|108=30|");
    assertThat(Fix.field(logon, 34)).isEqualTo(sequence);
    assertThat(Fix.field(logon, 141)).isEqualTo(reset);
  }

  @Test
  void aContractEndsAfterItsDayOrOnceItHasFallenSilentAfterItsMonth() {
    Broker broker = Broker.loggedOn("");
    broker.snapshot("55=ABC|167=FUT|200=202701|205=12", BID);
    broker.snapshot("55=ABC|167=FUT|200=202612", BID);
    broker.snapshot("55=ABC|167=FUT|200=202703", BID);
    broker.snapshot("55=XYZ", BID);

    assertThat(expiredAfter(broker, 1)).containsExactly("ABC 20270112");
    assertThat(expiredAfter(broker, 7)).containsExactly("ABC 20270112", "ABC 202612");
  }

  @Test
  void inALogAResentSnapshotNeverReplacesANewerOne() {
    Recording seen = new Recording();
    Decoder decoder = new Fix42Venue().decoder(new Decoder.Options(null, null), seen);
    for (String fields : List.of("34=8|55=A|268=1|269=" + BID, "34=7|43=Y|55=A|268=0")) {
      decoder.decode(Fix.frame("FIX.4.2", "35=W|52=20270112-15:00:00|" + fields), Times.NONE);
    }

    assertThat(seen.levels("XOFF:A")).endsWith("@10 |");
  }

  private static List<String> expiredAfter(Broker broker, int days) {
    broker.rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    broker.rig.advance(Duration.ofDays(days));
    broker.rig.command(FeedCommand.of(FeedCommand.Action.START));
    return broker.rig.seen.all(Instrument.class).stream()
        .filter(definition -> definition.listing() == Instrument.Listing.EXPIRED)
        .map(definition -> definition.instrument().symbol())
        .toList();
  }

  @Test
  void afterAResetOnALiveConnectionABookIsLiveOnlyUnderANewSubscription() {
    Broker broker = Broker.loggedOn("");
    broker.snapshot("55=ABC", BID);
    broker.peer.take();
    broker.peer.nextSequence = 1;
    broker.peer.send("35=A|98=0|108=30|141=Y");
    assertThat(broker.rig.seen.isLive("XOFF:ABC")).isFalse();

    List<String> requests = broker.peer.take().stream().filter(m -> m.endsWith("=ABC")).toList();
    assertThat(requests).map(request -> Fix.field(request, 263)).containsExactly("2", "1");
    broker.peer.send("35=Y|262=" + Fix.field(requests.get(0), 262) + "|58=No such subscription");
    broker.snapshot("262=" + Fix.field(requests.get(1), 262) + "|55=ABC", BID);
    assertThat(broker.rig.seen.isLive("XOFF:ABC")).isTrue();
  }
}
