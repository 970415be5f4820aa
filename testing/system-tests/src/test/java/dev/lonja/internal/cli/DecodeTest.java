package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.cli.Recordings.Link;
import dev.lonja.internal.fix.testkit.Fix;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class DecodeTest {
  private static final List<String> FIX_TYPES =
      List.of("mexfix", "mexfix-2010", "meffgate", "fix42");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "mexfix, XEMD:IPC MR27",
    "mexfix-2010, XEMD:IPC MR27",
    "meffgate, XMRV:FIBXH7",
    "fix42, XOFF:ABC"
  })
  void aSessionReadsTheSameFromEveryKindOfLogAndCapture(String type, String id) throws IOException {
    List<byte[]> messages = Recordings.fix(type);
    Run raw = decode(log(messages, "", "\1", "").getBytes(ISO_8859_1), "--json");
    assertBookAndTrade(raw, id, type);

    String stamped = log(messages, "2027-01-12 16:00:00,123 INFO in: ", "|", "\r\n");
    List<byte[]> forms = new ArrayList<>();
    forms.add(log(messages, "20270112-15:00:00.000 : ", "\1", "\n").getBytes(ISO_8859_1));
    forms.add(log(messages, "", "^A", "\n").getBytes(ISO_8859_1));
    forms.add(("\ufeff" + stamped).getBytes(UTF_8));
    forms.add(gzip(stamped.getBytes(ISO_8859_1)));
    for (Link link : Link.values()) {
      forms.add(Recordings.pcap(link, Recordings.tcp(messages, 9801)));
      forms.add(gzip(Recordings.pcapng(link, Recordings.tcp(messages, 9801))));
    }
    for (byte[] form : forms) {
      assertThat(decode(form, "--json")).as("form %d", forms.indexOf(form)).isEqualTo(raw);
    }
  }

  @ParameterizedTest
  @EnumSource
  void bothLinesOfIntraGiveEachMessageOnce(Link link) throws IOException {
    List<byte[]> packets = Recordings.udp(Recordings.intra());

    assertBookAndTrade(decode(Recordings.pcap(link, packets), "--json"), "XEMD:#7", "intra");
    assertBookAndTrade(decode(Recordings.pcapng(link, packets), "--json"), "XEMD:#7", "intra");
  }

  @Test
  void quotesWithoutSizesArePricesWhoseSizeIsUnknown() throws IOException {
    byte[] log =
        ("8=FIX.4.2|9=93|35=W|34=2|49=VENUE|56=DESK|52=20270112-10:00:00.000|55=ABC|268=2"
                + "|269=0|270=100|269=1|270=101|10=246|")
            .getBytes(ISO_8859_1);

    assertThat(decode(log).out()).contains("LIVE  bids ?@100  asks ?@101");
    assertThat(decode(log, "--json").out()).contains("\"bids\":[{\"price\":\"100\"}]");
  }

  @Test
  void aLogThatRunsNewestFirstIsAnError() throws IOException {
    String log =
        """
        8=FIX.4.2|9=104|35=W|34=4|49=VENUE|56=DESK|52=20270112-10:00:02.000|55=ABC|268=2|269=0|270=92|271=5|269=1|270=101|271=5|10=023|
        8=FIX.4.2|9=104|35=W|34=3|49=VENUE|56=DESK|52=20270112-10:00:01.000|55=ABC|268=2|269=0|270=91|271=5|269=1|270=101|271=5|10=020|
        """;
    Run run = decode(log.getBytes(ISO_8859_1));

    assertThat(run.err()).contains("line 2: the log runs newest first");
    assertThat(run.exitCode()).isEqualTo(1);
  }

  @Test
  void oneCaptureMayHoldEveryVenue() throws IOException {
    List<byte[]> packets = new ArrayList<>(Recordings.udp(Recordings.intra()));
    for (String type : List.of("mexfix", "meffgate", "fix42")) {
      packets.addAll(Recordings.tcp(Recordings.fix(type), 9000 + packets.size()));
    }

    assertThat(ofType(decode(Recordings.pcap(Link.ETHERNET, packets), "--json"), "trade"))
        .map(line -> line.replaceAll(".*\"source\":\"([^\"]+)\".*", "$1"))
        .containsExactlyInAnyOrder("intra", "mexfix", "meffgate", "fix42");
  }

  @Test
  void theMarketAndIntrasNamesCanBeGiven() throws IOException {
    Path names = folder.resolve("names.csv");
    Files.writeString(names, "Contratos;\r\nNÚMERO;Symbol\r\n7;PEÑ MR27\r\n", ISO_8859_1);
    byte[] capture = Recordings.pcap(Link.ETHERNET, Recordings.udp(Recordings.intra()));

    Run named =
        decode(capture, "--json", "--market", "test", "--instruments-file", names.toString());
    assertBookAndTrade(named, "TEST:PEÑ MR27", "intra");

    Files.writeString(names, "number,symbol\nseven7,A\n");
    Run refused = decode(capture, "--instruments-file", names.toString());
    assertThat(refused.err()).contains(names + ": line 2");
    assertThat(refused.exitCode()).isEqualTo(2);
  }

  @Test
  void textIsALineForEachEventAndNeverHoldsThePassword() throws IOException {
    for (String type : FIX_TYPES) {
      byte[] file = log(Recordings.fix(type), "", "|", "\n").getBytes(ISO_8859_1);
      Run text = decode(file, "--verbose");

      assertThat(text.lines()).hasSameSizeAs(decode(file, "--json").lines());
      assertThat(text.out()).contains("100.25", "LIVE");
      assertThat(text.out() + text.err()).doesNotContain(Recordings.PASSWORD);
    }
  }

  @Test
  void aBadMessageIsPlacedAndExplainedAndTheRestIsRead() throws IOException {
    String log = log(Recordings.fix("meffgate"), "", "|", "\n").replace("270=100.25", "270=100.26");
    Run run = decode(log.getBytes(ISO_8859_1), "--json");

    assertThat(run.err().lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("recording: line 5: CheckSum (10) is"),
            line -> assertThat(line).endsWith("1 fault, named above; everything else was read"));
    assertThat(ofType(run, "book")).isEmpty();
    assertThat(ofType(run, "gap")).hasSize(1);
    assertThat(ofType(run, "trade")).hasSize(1);
    assertThat(run.exitCode()).isEqualTo(1);
  }

  @Test
  void aLogThatBeginsMidwayShowsNoHalfBookAsLive() throws IOException {
    String head = "35=W|49=BMEX|56=US|52=20270112-15:00:00|55=A|268=1|270=1|271=1|34=";
    List<byte[]> messages =
        Stream.of(head.replace("|270", "|269=0|270") + 8, head.replace("|270", "|269=1|270") + 9)
            .map(fields -> Fix.frame("FIXT.1.1", fields))
            .toList();

    assertThat(ofType(decode(log(messages, "", "|", "\n").getBytes(UTF_8), "--json"), "book"))
        .satisfiesExactly(
            book -> assertThat(book).contains("\"state\":\"RECOVERING\""),
            book -> assertThat(book).contains("\"state\":\"LIVE\""));
  }

  @Test
  void whatCannotBeDecodedIsExplained() throws IOException {
    assertThat(decode("hello\n".getBytes(UTF_8)))
        .satisfies(run -> assertThat(run.err()).contains("holds no FIX message"))
        .returns(1, Run::exitCode);
    assertThat(decode(new byte[0], "--venue", "mefgate"))
        .satisfies(run -> assertThat(run.err()).contains("did you mean meffgate?"))
        .returns(2, Run::exitCode);
    assertThat(Run.of("decode", folder.resolve("none").toString()).exitCode()).isEqualTo(2);
  }

  @Test
  void standardInputLargerThanTheHeapStreamsThrough() throws Exception {
    ProcessBuilder command = LonjaProcess.command("decode", "--json");
    command.command().replaceAll(word -> word.startsWith("-Xmx") ? "-Xmx24m" : word);
    int trades = 30_000;
    String padding = "x".repeat(1500);
    try (LonjaProcess decode = LonjaProcess.start(folder, command)) {
      try (OutputStream in = new BufferedOutputStream(decode.process().getOutputStream())) {
        for (int i = 1; i <= trades; i++) {
          String trade = "|55=A|268=1|269=2|270=1|271=1|880=" + i + "|9999=" + padding;
          in.write(
              Fix.frame("FIXT.1.1", "35=W|49=BMEX|56=US|52=20270112-15:00:00|34=" + i + trade));
        }
      }

      assertThat(decode.exitCode()).as(decode.err()).isZero();
      assertThat(decode.out().lines().filter(line -> line.startsWith("{\"type\":\"trade\"")))
          .hasSize(trades);
    }
  }

  private static void assertBookAndTrade(Run run, String id, String source) {
    assertThat(run).extracting(Run::exitCode, Run::err).containsExactly(0, "");
    String instrument = "\"instrument\":\"" + id + "\"";
    assertThat(ofType(run, "book"))
        .last()
        .asString()
        .contains(instrument, "\"state\":\"LIVE\"", "\"source\":\"" + source + "\"")
        .containsPattern("\"bids\":\\[\\{\"price\":\"100.25\",\"size\":5[,}]")
        .containsPattern("\"asks\":\\[\\{\"price\":\"101\",\"size\":10[,}]");
    assertThat(ofType(run, "trade"))
        .singleElement()
        .asString()
        .contains(instrument, "\"price\":\"101\"", "\"size\":4,");
  }

  private static List<String> ofType(Run run, String type) {
    return run.lines().stream()
        .filter(line -> line.startsWith("{\"type\":\"" + type + '"'))
        .toList();
  }

  private static String log(List<byte[]> messages, String prefix, String separator, String end) {
    return messages.stream()
        .map(message -> prefix + new String(message, ISO_8859_1).replace("\1", separator) + end)
        .collect(Collectors.joining());
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }

  private Run decode(byte[] contents, String... options) throws IOException {
    Path file = Files.write(folder.resolve("recording"), contents);
    return Run.of(
        Stream.concat(Stream.of("decode", file.toString()), Stream.of(options))
            .toArray(String[]::new));
  }
}
