package dev.lonja.internal.cross;

import static dev.lonja.internal.cross.Desk.id;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.settings.SettingsException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CrossConfigTest {
  @Test
  void partsMayComeLaterAndTheirMarketsAreBehindTheWhole() {
    CrossConfig config =
        Desk.config(
            """
            cross.S { spread { "cross:F" = 1.5, " Y:A  1" = "-2" }, currency = EUR }
            cross.S.fx { "eur/mxn" = "Z:FX" }
            cross.F.continuous = "X:IPC"
            """);
    assertThat(config.formulas().keySet()).containsExactly(id("CROSS:F"), id("CROSS:S"));
    assertThat(config.formulas().get(id("CROSS:S")).parts()).contains(id("Y:A 1"));
    assertThat(config.marketsBehind()).containsEntry(id("CROSS:S"), Set.of("X", "Y", "Z"));
  }

  @Test
  void aMarketWithNoFeedIsAFault() {
    Settings lonja =
        Settings.of(
            ConfigFactory.parseString("cross.A.continuous = \"XEDM:IPC\"").root(), Path.of(""));
    Map<String, ZoneId> feeds = Map.of("XEMD", ZoneOffset.UTC);
    assertThatThrownBy(() -> CrossConfig.read(lonja, feeds))
        .hasMessageContaining("cross.A: no feed carries XEDM: the markets are XEMD");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          A {} | cross.A: give exactly one of merged
          A { merged = ["X:A", "Y:A"], continuous = "X:A" } | give exactly one of
          A { merged = ["X:A", "Y:A"], tick = 1 } | cross.A.tick: unknown key
          A { continuous = "X:A", rolldays = 1 } | did you mean roll-days?
          A.continuous = IPC | cross.A.continuous: 'IPC' is not an instrument id
          A.continuous = "CROSS:A" | must be a venue's
          A.merged = ["X:A"] | from 2 to 8 instruments, not 1
          A.merged = ["X:A", "x:A"] | X:A is there twice
          A.merged = ["X:A", "MY:B"] | MY:B belongs to a request
          A.merged = ["X:A", "CROSS:A"] | CROSS:A is part of itself
          A.merged = ["X:A", "CROSS:IPX"], IPC.continuous = "X:I" | did you mean CROSS:IPC?
          "A B".continuous = "X:A" | a name has from 1 to 64
          A.spread {} | from 1 to 8 legs
          A.spread { "X:A" = 0 } | and not 0
          A.spread { "X:A" = "1,5" } | '1,5' is not a number
          A.spread { "X:A" = 0.0000000001 } | at most 9 decimals
          A { spread { "X:A" = 1 }, fx.EURMXN = 20 } | fx needs a currency
          A { spread { "X:A" = 1 }, currency = USD, fx.EURMXN = 20 } | does not hold
          A { spread { "X:A" = 1 }, currency = EUR, fx.EURMXN = -20 } | above 0
          A { spread { "X:A" = 1 }, currency = EUR, fx { EURMXN = 2, MXNEUR = 1 } } | two rates
          A.spread."CROSS:B" = 1, B.spread."CROSS:C" = 1, C.spread."CROSS:D" = 1, D.continuous = "X:A" | more than 3 deep
          """)
  void aFaultIsNamed(String hocon, String message) {
    assertThatThrownBy(() -> new Desk(hocon))
        .isInstanceOf(SettingsException.class)
        .hasMessageContaining(message);
  }
}
