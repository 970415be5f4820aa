package dev.lonja.internal.tools;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScriptsTest {
  @Test
  void everyShellScriptPassesShellcheck() throws IOException {
    ProcessBuilder shellcheck = Tools.command("shellcheck");
    Tools.need(Files.exists(Tools.ROOT.resolve(".git")), "a git checkout");
    List<String> scripts = new ArrayList<>();
    for (String name : Program.run("git", "ls-files").lines().toList()) {
      // The Maven wrapper is not the project's to change.
      if (!name.equals("mvnw") && isShellScript(Tools.ROOT.resolve(name))) {
        scripts.add(name);
      }
    }
    assertThat(scripts).contains("lonja", ".ci/run");
    scripts.addAll(0, shellcheck.command());
    Program.run(shellcheck.command(scripts));
  }

  private static boolean isShellScript(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(40), ISO_8859_1).matches("(?s)#![^\n]*[/ ](ba)?sh\n.*");
    }
  }
}
