package dev.lonja.internal.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.tools.Program;
import dev.lonja.internal.tools.Tools;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NodeClientTest {
  @Test
  void itsTestsPassAgainstARealServer(@TempDir Path folder) throws Exception {
    assertThat(Testbed.run(npm("test"), folder))
        .contains("history repeats what was live")
        .doesNotContain("needs ./mvnw verify");
  }

  @Test
  void itPassesBiome() throws IOException {
    Program.run(npm("run", "lint"));
  }

  @Test
  void itsTarballHoldsTheCodeAndItsTypes(@TempDir Path folder) throws IOException {
    String packed =
        Program.run(npm("pack", "--ignore-scripts", "--json", "--pack-destination=" + folder));
    assertThat(packed).contains("dist/index.js", "dist/index.d.ts", "dist/gen/api.js");
    assertThat(folder).isDirectoryContaining("glob:**/lonja-*.tgz");
  }

  /** Installing it has compiled it, and so checked its types. */
  private static ProcessBuilder npm(String... args) throws IOException {
    Packages.nodeProject();
    return Tools.command("npm", args).directory(Packages.NODE.toFile());
  }
}
