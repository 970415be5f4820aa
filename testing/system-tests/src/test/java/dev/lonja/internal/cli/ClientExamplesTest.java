package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.clients.Packages;
import dev.lonja.internal.tools.Program;
import dev.lonja.internal.tools.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * The manual's examples, as they stand but for the port, against a demo in a process of its own.
 */
class ClientExamplesTest {
  private static final String PRICE = "-?\\d+(\\.\\d{1,2})?";
  private static final String LIVE_SPREAD = "^LIVE " + PRICE + " " + PRICE + " EUR$";

  @TempDir static Path folder;
  private static LonjaProcess demo;
  private static String port = "0";

  @BeforeAll
  static void startDemo() throws IOException {
    demo = LonjaProcess.start(folder, "demo", "--port", port);
    demo.awaitOut(out -> out.contains("LIVE"));
    Matcher served = Pattern.compile("--target 127\\.0\\.0\\.1:(\\d+)").matcher(demo.err());
    assertThat(served.find()).as(demo.err()).isTrue();
    port = served.group(1);
  }

  @AfterAll
  static void stopDemo() throws InterruptedException {
    demo.terminate();
  }

  @Test
  void tenLinesOfPythonPrintALiveSpreadThroughARestart() throws Exception {
    String example = examples("clients.md", "python", 3).get(0);
    assertThat(example.lines()).hasSizeLessThanOrEqualTo(10);
    assertThat(examples("../README.md", "python", 1)).containsExactly(example);
    try (Program python = new Program(Packages.python("-c", example))) {
      awaitLines(python, LIVE_SPREAD);
      stopDemo();
      int stopped = awaitLines(python, LIVE_SPREAD + "(?s:.*)^STALE ").length();
      startDemo();
      python.awaitOutput(out -> contains(out.substring(stopped), LIVE_SPREAD));
    }
  }

  @Test
  void asyncioPrintsTrades() throws IOException {
    runUntil(
        Packages.python("-c", examples("clients.md", "python", 3).get(1)),
        "^X\\w+:.* \\d+ at -?[\\d.]+$");
  }

  @Test
  void pandasPrintsFrames() throws IOException {
    assertThat(Program.run(Packages.python("-c", examples("clients.md", "python", 3).get(2))))
        .containsPattern("XMRV:FIBX\\w+ +LIVE +\\d+ +\\d+")
        .containsPattern("(?m)^gap +\\d+$")
        .containsPattern("\\+00:00 +\\d+\\.0");
  }

  @Test
  void nodePrintsTheSpreadAndAgreesWithThePackagesTypes() throws IOException {
    Path project = Packages.nodeProject();
    String example = examples("clients.md", "js", 1).get(0);
    Path script = Files.writeString(project.resolve("example.js"), example);
    runUntil(Tools.command("node", script.toString()), LIVE_SPREAD);

    Path modules = Tools.ROOT.resolve("clients/node/node_modules");
    String options =
        "--ignoreConfig --noEmit --strict --checkJs --skipLibCheck --module nodenext example.js";
    ProcessBuilder tsc = Tools.command("node", modules.resolve(".bin/tsc").toString());
    tsc.command().addAll(List.of(options.split(" ")));
    Program.run(tsc.directory(project.toFile()));
  }

  @Test
  void javaPrintsTheSpread() throws IOException {
    String example = examples("clients.md", "java", 1).get(0);
    Path source = Files.writeString(folder.resolve("Example.java"), example);
    ProcessBuilder java = LonjaProcess.command();
    java.command().set(java.command().indexOf(Main.class.getName()), source.toString());
    runUntil(java, "^bid " + PRICE + " EUR$");
  }

  @Test
  void grpcurlNeedsNoProtoFile() throws IOException {
    Tools.program("grpcurl");
    assertThat(Program.run("sh", "-ec", examples("api.md", "sh", 1).get(0)))
        .contains("rpc Subscribe", "BOOK_STATE_LIVE");
    String request = "{\"instruments\": [\"XMRV:*\"], \"depth\": 1}";
    String subscribe = "lonja.v1.MarketDataService/Subscribe";
    runUntil(
        Tools.command("grpcurl", "-plaintext", "-d", request, target(), subscribe),
        "BOOK_STATE_LIVE(?s:.*)\"synced\": true(?s:.*)\"trade\": \\{");
  }

  @Test
  void goIsFormatted() throws IOException {
    assertThat(Program.run("gofmt", "-d", "clients/go/main.go")).isEmpty();
  }

  @Test
  @EnabledIfSystemProperty(
      named = "lonja.go",
      matches = "true",
      disabledReason = "compiling gRPC takes most of a minute: -Dlonja.go=true runs it")
  void goReadsTheStreamFromTheProtoFilesAlone() throws IOException {
    Path libraries = Path.of("/usr/share/gocode");
    Tools.need(Files.exists(libraries.resolve("src/google.golang.org/grpc")), "Debian's Go gRPC");
    Tools.program("protoc-gen-go-grpc");
    Path example = Tools.ROOT.resolve("clients/go");
    Path module = Files.createDirectories(folder.resolve("go/src/lonja.dev/api"));
    Files.copy(example.resolve("main.go"), module.resolve("main.go"));
    Program.run(
        Tools.command("buf", "generate", "../../grpc-api", "--output", module.toString())
            .directory(example.toFile()));

    Path binary = folder.resolve("example");
    ProcessBuilder build = Tools.command("go", "build", "-o", binary.toString());
    build.environment().put("GO111MODULE", "off");
    build.environment().put("CGO_ENABLED", "0");
    build.environment().put("GOPATH", folder.resolve("go") + ":" + libraries);
    Program.run(build.directory(module.toFile()));
    runUntil(
        new ProcessBuilder(binary.toString(), target()),
        "BOOK_STATE_LIVE \\d+\\.\\d{9}(?s:.*)^XMRV:FIBX\\w+ trade ");
  }

  /** A page's examples in one language. Their number is given, so that a new one gets a test. */
  private static List<String> examples(String page, String language, int count) throws IOException {
    String text = Files.readString(Tools.ROOT.resolve("docs").resolve(page));
    List<String> found =
        Pattern.compile("(?s)```" + language + "\n(.*?)```")
            .matcher(text.replace("127.0.0.1:7700", target()))
            .results()
            .map(match -> match.group(1))
            .toList();
    assertThat(found).hasSize(count);
    return found;
  }

  private static String target() {
    return "127.0.0.1:" + port;
  }

  private static void runUntil(ProcessBuilder command, String pattern) throws IOException {
    try (Program program = new Program(command)) {
      awaitLines(program, pattern);
    }
  }

  private static String awaitLines(Program program, String pattern) {
    return program.awaitOutput(out -> contains(out, pattern));
  }

  private static boolean contains(String text, String pattern) {
    return Pattern.compile(pattern, Pattern.MULTILINE).matcher(text).find();
  }
}
