package dev.lonja.internal.cli;

import dev.lonja.internal.capture.Capture;
import dev.lonja.internal.json.Json;
import dev.lonja.internal.output.Lines;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Print the events in a FIX log or a packet capture.",
      "It finds the format and the protocol itself. A bad message is explained on standard error,"
          + " reading goes on, and the exit code is 1."
    })
final class DecodeCommand implements Subcommand {
  private static final String STANDARD_INPUT = "-";

  @Parameters(
      paramLabel = "FILE",
      arity = "0..1",
      description = "A log, pcap or pcapng, perhaps gzipped (default: -, standard input).")
  String file = STANDARD_INPUT;

  @Option(names = "--json", description = "Print one JSON object a line, as watch does.")
  boolean json;

  @Mixin CaptureOptions options = new CaptureOptions();

  @Override
  public void run(Terminal terminal) {
    Capture capture = options.read();
    String name = file.equals(STANDARD_INPUT) ? "standard input" : file;
    Decoding decoding =
        new Decoding(
            event -> terminal.print(json ? Json.line(event) : Lines.line(event)),
            problem -> {
              terminal.flush();
              terminal.tell(name + ": " + problem);
            });
    Capture.Summary summary;
    try (InputStream in = new Flushing(open(), terminal)) {
      summary = capture.read(in, decoding);
      decoding.finish();
    } catch (IOException e) {
      throw Failure.runtime("cannot read " + name + ": " + Failure.describe(e));
    }
    terminal.flush();
    if (summary.errors() > 0) {
      String faults = summary.errors() + (summary.errors() == 1 ? " fault" : " faults");
      throw Failure.runtime(name + ": " + faults + ", named above; everything else was read");
    }
    if (summary.messages() == 0) {
      throw Failure.runtime(
          name + " holds no FIX message and no datagram of a known venue; --venue names one");
    }
    if (decoding.events() == 0) {
      terminal.tell(name + " holds no market data that a venue's decoder knows.");
    }
  }

  private InputStream open() throws IOException {
    if (file.equals(STANDARD_INPUT)) {
      return System.in;
    }
    Arguments.readable(Path.of(file));
    return new FileInputStream(file); // Unlike a channel's stream, it also reads pipes.
  }

  /** Writes out what has been printed before each wait for input, as under {@code tail -f}. */
  private static final class Flushing extends FilterInputStream {
    private final Terminal terminal;

    Flushing(InputStream in, Terminal terminal) {
      super(in);
      this.terminal = terminal;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      terminal.flush();
      return super.read(into, offset, length);
    }
  }
}
