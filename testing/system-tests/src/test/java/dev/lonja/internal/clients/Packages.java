package dev.lonja.internal.clients;

import dev.lonja.internal.tools.Program;
import dev.lonja.internal.tools.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The Python and Node clients, installed from the checkout as a user would: once in each run. */
public final class Packages {
  static final Path PYTHON = Tools.ROOT.resolve("clients/python");
  static final Path NODE = Tools.ROOT.resolve("clients/node");

  private static final String MODULES = "grpc_tools, pandas, pip, pytest, setuptools";
  private static Path site;
  private static Path project;

  private Packages() {}

  /** Python, with the client installed. */
  public static synchronized ProcessBuilder python(String... args) throws IOException {
    if (site == null) {
      String probe =
          "import importlib.util as u; exit(not all(map(u.find_spec, '%s'.split(', '))))";
      try (Program python = new Program(Tools.command("python3", "-c", probe.formatted(MODULES)))) {
        Tools.need(python.exitCode() == 0, "Python with " + MODULES);
      }
      Path target = folder("python");
      String pip = "-m pip install --no-build-isolation --no-index --no-deps --target";
      ProcessBuilder install = Tools.command("python3", pip.split(" "));
      install.command().add(target.toString());
      install.command().add(PYTHON.toString());
      Program.run(install);
      site = target;
    }
    ProcessBuilder python = Tools.command("python3", args);
    python.environment().put("PYTHONPATH", site.toString());
    python.environment().put("PYTHONUNBUFFERED", "1");
    return python;
  }

  /** The folder of a Node project that has the client installed. */
  public static synchronized Path nodeProject() throws IOException {
    if (project == null) {
      Tools.need(Files.isDirectory(NODE.resolve("node_modules")), "clients/node/node_modules");
      Path folder = folder("node");
      Files.writeString(folder.resolve("package.json"), "{\"type\": \"module\"}");
      Program.run(
          Tools.command("npm", "install", "--offline", "--no-audit", NODE.toString())
              .directory(folder.toFile()));
      project = folder;
    }
    return project;
  }

  private static Path folder(String name) throws IOException {
    return Files.createTempDirectory(
        Files.createDirectories(Tools.ROOT.resolve("testing/system-tests/target/clients")), name);
  }
}
