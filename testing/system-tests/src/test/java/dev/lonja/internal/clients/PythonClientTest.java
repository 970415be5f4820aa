package dev.lonja.internal.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.tools.Program;
import dev.lonja.internal.tools.Tools;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PythonClientTest {
  private static final File FOLDER = Packages.PYTHON.toFile();

  @Test
  void itsTestsPassOnTheInstalledWheelAgainstARealServer(@TempDir Path folder) throws Exception {
    ProcessBuilder pytest = Packages.python("-m", "pytest", "-v").directory(FOLDER);
    assertThat(Testbed.run(pytest, folder)).contains(" passed").doesNotContain("skipped");
  }

  @Test
  void itPassesRuff() throws IOException {
    Program.run(Tools.command("ruff", "check").directory(FOLDER));
    Program.run(Tools.command("ruff", "format", "--check").directory(FOLDER));
  }

  @Test
  void itPassesMypy() throws IOException {
    Tools.program("mypy");
    Program.run(Packages.python("-m", "mypy").directory(FOLDER));
  }
}
