package dev.lonja.internal.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import java.util.List;
import org.junit.jupiter.api.Test;

class Fix42Test {
  private static final String REQUEST = "262=P|263=1|264=1|265=0|267=3|269=0|269=1|269=2|146=1|55=";

  private final Bench bench = new Bench(new SimulationOptions());
  private final FixWire client = FixWire.fix42(bench);

  @Test
  void sendsWholeSnapshotsOfSubscribedSymbolsAndOneOfThemOrderByOrder() {
    SimulatedMarket market = bench.venues.market(Mic.XOFF);
    market.setSide("XOFF:XYZ", Side.ASK, List.of());
    market.setSide("XOFF:XYZ", Side.BID, List.of(new Level(Prices.of("8.7"), 5, 2)));
    assertThat(client.ask("A", "98=0|108=5|141=Y|")).containsExactly("35=A|34=1|98=0|108=5|141=Y|");
    client.ask("V", REQUEST + "XYZ|");
    market.trade("XOFF:ABC", Prices.of("100"), 1);
    market.trade("XOFF:XYZ", Prices.of("8.7"), 4);
    assertThat(client.messages())
        .containsExactly(
            "35=W|34=3|262=P|55=XYZ|167=CS|107=Compañía XYZ|387=4|268=3|"
                + "269=0|270=8.7|271=3|37=BID1|290=1|269=0|270=8.7|271=2|37=BID2|290=2|"
                + "269=2|270=8.7|271=4|273=15:30:00.000|");
  }

  @Test
  void rejectsAnUnknownSymbol() {
    client.ask("A", "98=0|108=5|");
    assertThat(client.ask("V", REQUEST + "NOPE|"))
        .containsExactly("35=Y|34=2|262=P|281=0|58=Unknown symbol|");
  }
}
