package dev.lonja.internal.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lonja.internal.tools.Program;
import dev.lonja.internal.tools.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What a newcomer does with a fresh clone of the last commit. */
@DisabledOnOs(OS.WINDOWS)
class CloneTest {
  private static final String POM =
      """
      <project>
        <modelVersion>4.0.0</modelVersion>
        <groupId>example</groupId><artifactId>desk</artifactId><version>1</version>
        <dependencies>%s</dependencies>
      </project>
      """;
  private static final String DESK =
      """
      class Desk {
        public static void main(String[] args) {
          try (var lonja = dev.lonja.client.LonjaClient.connect(args[0])) {
            lonja.feeds().getFeedsList().forEach(feed -> System.out.println(feed.getName()));
          }
        }
      }
      """;

  @TempDir Path folder;

  @Test
  @Timeout(600)
  void itRunsTheDemoAndAScratchProjectDependsOnItsApi() throws IOException {
    assumeTrue(Files.exists(Tools.ROOT.resolve(".git")), "this is not a git checkout");
    Path clone = folder.resolve("clone");
    Program.run("git", "clone", "--quiet", "--depth=1", "file://" + Tools.ROOT, clone.toString());
    String mvnw = clone.resolve("mvnw").toString();

    try (Program demo =
        new Program(in(clone, clone.resolve("lonja").toString(), "demo", "--port", "0"))) {
      String output = demo.awaitOutput(text -> text.matches("(?s).*LIVE +meff.*"));
      Program.run(
          in(
              clone,
              mvnw,
              "-q",
              "-Dquick",
              "-Dmaven.test.skip=true",
              "-pl",
              "grpc-api",
              "-am",
              "install"));

      Path desk = Files.createDirectory(folder.resolve("desk"));
      String manual = Files.readString(clone.resolve("docs/install.md"));
      Files.writeString(desk.resolve("pom.xml"), POM.formatted(find("(?s)```xml(.*?)```", manual)));
      Files.writeString(desk.resolve("Desk.java"), DESK);
      Program.run(
          in(
              desk,
              mvnw,
              "-q",
              "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"));
      String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
      String target = find("--target (\\S+)", output);
      assertThat(Program.run(in(desk, java, "-cp", "target/dependency/*", "Desk.java", target)))
          .contains("mexder-intra", "meff");
    }
  }

  /** Maven reads the usual repository, and installs into one of the test's own. */
  private ProcessBuilder in(Path directory, String... words) {
    ProcessBuilder command = new ProcessBuilder(List.of(words)).directory(directory.toFile());
    command
        .environment()
        .put(
            "MAVEN_OPTS",
            "-Dmaven.repo.local=%s -Dmaven.repo.local.tail=%s"
                .formatted(folder.resolve("repository"), System.getProperty("lonja.repository")));
    return command;
  }

  private static String find(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().findFirst().orElseThrow().group(1);
  }
}
