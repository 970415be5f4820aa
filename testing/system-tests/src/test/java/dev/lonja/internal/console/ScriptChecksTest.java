package dev.lonja.internal.console;

import dev.lonja.internal.tools.Program;
import dev.lonja.internal.tools.Tools;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

class ScriptChecksTest {
  @Test
  void theConsolesScriptsPassTheTypeCheckerAndTheLinter() throws IOException {
    ProcessBuilder npm = Tools.command("npm", "--prefix", "console", "run", "check");
    Tools.need(Files.exists(Tools.ROOT.resolve("console/node_modules")), "tsc and ESLint");
    Program.run(npm);
  }
}
