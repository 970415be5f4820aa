package dev.lonja.internal.intra;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Prices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.provider.MethodSource;

class InstrumentsFileFuzzTest {
  @TempDir static Path folder;

  static Stream<byte[]> files() {
    return Stream.of(
            """
            number,symbol,kind,maturity,expiry,right,strike,tick,multiplier,currency,segment
            7,IPC MR27,option,2027-03,2027-03-19,call,56000,0.25,10,MXN,DV
            """,
            "Title;;\r\nSymbol;Número;Tick size;Expiry;Maturity\r\nA;1.007;0,25;19/03/2027;Mar-27",
            "sep=|\nnumber|symbol|tick|last trading day\n1.0|=\"A\"|2.5E-1|3/19/2027 00:00:00",
            "\"number\"\t\"symbol\"\tstrike\texpiry\r\"1,007\"\tB\t$1,000.5\t19-Mar-2027\r")
        .map(text -> text.getBytes(UTF_8));
  }

  @MethodSource("files")
  @FuzzTest(maxDuration = "10m")
  void anyFileIsReadOrExplained(byte[] contents) throws IOException {
    Path file = Files.write(folder.resolve("instruments.csv"), contents);
    Map<Integer, Instrument> read;
    try {
      read = InstrumentsFile.read(file, "XEMD");
    } catch (IllegalArgumentException e) {
      assertThat(e.getMessage()).startsWith(file + ": ");
      return;
    }
    assertThat(read.values())
        .allMatch(row -> row.tick() == Prices.NONE || row.tick() > 0)
        .map(Instrument::instrument)
        .doesNotHaveDuplicates();
  }
}
