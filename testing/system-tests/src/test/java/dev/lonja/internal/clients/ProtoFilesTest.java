package dev.lonja.internal.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.tools.Program;
import dev.lonja.internal.tools.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProtoFilesTest {
  private static final String BASELINE = "grpc-api/baseline.binpb";

  @Test
  void theyPassBufLint() throws IOException {
    Program.run("buf", "lint", "grpc-api");
  }

  @Test
  void theyBreakNothingInTheBaseline() throws IOException {
    Program.run("buf", "breaking", "grpc-api", "--against", BASELINE);
  }

  @Test
  void theBaselineWouldCatchAChangedField(@TempDir Path copy) throws IOException {
    Path folder = Files.createDirectories(copy.resolve("lonja/v1"));
    try (var files = Files.list(Tools.ROOT.resolve("grpc-api/src/main/proto/lonja/v1"))) {
      for (Path file : files.toList()) {
        String text = Files.readString(file).replace("sint64 mantissa", "double mantissa");
        Files.writeString(folder.resolve(file.getFileName()), text);
      }
    }
    try (Program buf =
        new Program(Tools.command("buf", "breaking", copy.toString(), "--against", BASELINE))) {
      assertThat(buf.exitCode()).isNotZero();
      assertThat(buf.output()).contains("mantissa");
    }
  }
}
