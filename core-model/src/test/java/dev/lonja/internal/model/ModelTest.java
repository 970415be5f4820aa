package dev.lonja.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelTest {
  @ParameterizedTest
  @CsvSource({"1.23300,1.233", "0.000,0", "-12.25,-12.25", "54000,54000", "1e-9,0.000000001"})
  void pricesPrintPlainlyWithoutTrailingZeros(String text, String printed) {
    assertThat(Prices.format(Prices.parse(text))).isEqualTo(printed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.0000000001", "9223372037", "-9223372036.854775808", "", "1e999999999"})
  void pricesThatDoNotFitAreRefused(String text) {
    assertThatThrownBy(() -> Prices.parse(text)).hasMessageContaining("is not a price");
  }

  @Test
  void idsAreTrimmedAndRunsOfSpacesBecomeOne() {
    assertThat(InstrumentId.of("XEMD", " IPC    MR27 ")).hasToString("XEMD:IPC MR27");
    assertThat(InstrumentId.parse("XOFF:A:B").symbol()).isEqualTo("A:B");
    assertThatThrownBy(() -> InstrumentId.parse("IPC")).hasMessageContaining("MARKET:SYMBOL");
  }

  @Test
  void equalAmountsAreEqualWhateverTheirExponent() {
    assertThat(new Amount(1000, -2)).isEqualTo(Amount.of(new BigDecimal("10.0"))).hasToString("10");
  }

  @Test
  void aShorterSideDiffersWhereItEnds() {
    Levels two = Levels.wrap(new long[] {Prices.ONE, 5, 1, Prices.NONE, 2, 1});
    assertThat(two).hasToString("5@1 2@market");
    assertThat(two.firstDifference(Levels.wrap(new long[] {Prices.ONE, 5, 1}))).isEqualTo(1);
    assertThat(two.firstDifference(two)).isEqualTo(Integer.MAX_VALUE);
  }

  @Test
  void aDefinitionIsFilledFromAnotherWithoutLosingItsOwn() {
    InstrumentId id = InstrumentId.parse("XEMD:IPC MR27");
    Instrument other = Instrument.builder(id).currency("MXN").tick(1).build();
    Instrument filled = Instrument.builder(id).tick(5).fillFrom(other).build();
    assertThat(filled.currency()).isEqualTo("MXN");
    assertThat(filled.tick()).isEqualTo(5);
    assertThat(filled.toBuilder().build()).isEqualTo(filled);
  }

  @Test
  void venueTextCannotBreakALineOrMoveTheCursor() {
    assertThat(Text.printable("a\n\u001b[2Jñ")).isEqualTo("a\\u000a\\u001b[2Jñ");
  }

  @Test
  void onlyANearWordIsSuggested() {
    List<String> keys = List.of("heartbeat", "endpoints");
    assertThat(Spelling.nearest("hartbeat", keys)).contains("heartbeat");
    assertThat(Spelling.nearest("colour", keys)).isEmpty();
  }
}
