package dev.lonja.internal.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
    description = "Print the script that completes commands and options in bash and zsh.",
    footer = {"", "Example:", "  source <(lonja completion)"})
final class CompletionCommand implements Subcommand {
  @Override
  public void run(Terminal terminal) {
    terminal.print(AutoComplete.bash("lonja", Cli.whole()).lines().toList());
  }
}
