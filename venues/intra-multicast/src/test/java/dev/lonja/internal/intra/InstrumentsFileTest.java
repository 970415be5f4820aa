package dev.lonja.internal.intra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InstrumentsFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "number,symbol,tick,expiry\n1007,PEÑ MR27,0.25,2027-03-19\n",
        "MexDer contracts;;\r\n\r\n Symbol ;NÚMERO;Tick size;Expiry;Notes\r\nPEÑ  MR27;1.007;0,25;19/03/2027;x\r\n;;;\r\n",
        "number,symbol,tick,expiry\n1007,PEÑ MR27,0.25,19-Mar-2027",
        "sep=|\nNumber|Symbol|Tick|Expiry\n# futures\n1007.0|XEMD:PEÑ MR27|2.5E-1|3/19/2027 00:00:00",
        "\"number\"\t\"symbol\"\ttick\texpiry\r\"1,007\"\t\"PEÑ MR27\"\t.25\t20270319\r"
      })
  void aFileReadsTheSameHoweverItWasSaved(String text) throws IOException {
    Instrument expected =
        Instrument.builder(InstrumentId.parse("XEMD:PEÑ MR27"))
            .tick(Prices.parse("0.25"))
            .expiry(LocalDate.parse("2027-03-19"))
            .build();
    for (byte[] bytes :
        List.of(
            text.getBytes(StandardCharsets.UTF_8),
            ("\ufeff" + text).getBytes(StandardCharsets.UTF_8),
            ("\ufeff" + text).getBytes(StandardCharsets.UTF_16LE),
            text.getBytes(StandardCharsets.ISO_8859_1))) {
      assertThat(read(bytes)).isEqualTo(Map.of(1007, expected));
    }
  }

  @Test
  void everyOptionalColumnIsRead() throws IOException {
    String text =
        """
        number,symbol,kind,description,root,underlying,isin,cfi,currency,maturity,last trading day,right,strike,multiplier,quotation,segment
        7,X,Option,"A put, on TIIE",TE,TIIE28,mx0000000001,opxxxx,mxn,202703,2027-03-18,P,"56,000.5",10,rate,DV
        """;
    assertThat(read(text.getBytes(StandardCharsets.UTF_8)).get(7))
        .isEqualTo(
            Instrument.builder(InstrumentId.parse("XEMD:X"))
                .kind(Instrument.Kind.OPTION)
                .description("A put, on TIIE")
                .root("TE")
                .underlying("TIIE28")
                .isin("MX0000000001")
                .cfi("OPXXXX")
                .currency("MXN")
                .maturity("2027-03")
                .lastTradingDay(LocalDate.parse("2027-03-18"))
                .right(Instrument.Right.PUT)
                .strike(Prices.parse("56000.5"))
                .multiplier(new Amount(10, 0))
                .quotation(Instrument.Quotation.RATE)
                .detail("segment", "V")
                .build());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "7,IPC | no row names the columns",
        "number,symbol~seven,A | line 2: number 'seven' is not a number",
        "number,symbol~7,A~7,B | line 3: number 7 has an earlier row",
        "number,symbol~7,A~8,A | line 3: number 7 has this symbol too",
        "number,symbol~7, | line 2: it has no symbol",
        "number,symbol,tick~7,A,0,25 | more cells than the header",
        "number;symbol;strike~7;A;56.000 | could have decimals or thousands",
        "number,symbol,expiry~7,A,01/02/2027 | could be more than one day",
        "number,symbol,tick~7,A,0.0000000001 | more than 9 decimals",
        "number,symbol,currency~7,A,MXN. | is not a code of three letters",
        "number,symbol,expiry~7,A,19 Xyz 2027 | is not a date",
        "number,symbol,kind~7,A,bond | is not one of",
        "number,symbol,Symbol~7,A,B | two columns for symbol",
        "number,symbol~7,\"A~8,B | a quotation mark is not closed"
      })
  void aFaultNamesItsLineAndCause(String text, String message) {
    assertThatThrownBy(() -> read(text.replace('~', '\n').getBytes(StandardCharsets.UTF_8)))
        .hasMessageContainingAll("instruments.csv", message);
  }

  private Map<Integer, Instrument> read(byte[] bytes) throws IOException {
    return InstrumentsFile.read(Files.write(folder.resolve("instruments.csv"), bytes), "XEMD");
  }
}
