package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.model.Text;
import java.io.BufferedWriter;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A command's surroundings: standard output for data, standard error for all else, both UTF-8
 * whatever the locale, and the request to stop. Output belongs to the command's own thread.
 */
final class Terminal {
  private static final int FLUSH_AT_BYTES = 32 << 10;
  private static final int FILE_TYPE_MASK = 0xf000;
  private static final int PIPE = 0x1000;
  private static final int SOCKET = 0xc000;

  private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
  private final OutputStream out;
  private final PrintStream err;
  private final boolean interactive;
  private final Stop stop;

  Terminal(OutputStream out, OutputStream err, boolean interactive, Stop stop) {
    this.out = out;
    this.err = new PrintStream(err, true, UTF_8);
    this.interactive = interactive;
    this.stop = stop;
  }

  @SuppressWarnings(
      "SystemConsoleNull") // From Java 22 to 24 it is never null; isPiped covers that.
  static Terminal ofProcess() {
    return new Terminal(
        new FileOutputStream(FileDescriptor.out),
        new FileOutputStream(FileDescriptor.err),
        System.console() != null && !isPiped() && !"dumb".equals(System.getenv("TERM")),
        Stop.bySignal());
  }

  /** Whether a person is looking at standard output, on a screen that can be redrawn. */
  boolean isInteractive() {
    return interactive;
  }

  Stop stop() {
    return stop;
  }

  /** Adds a line of data. It is written at {@link #flush}, or sooner, and always whole. */
  void print(String line) {
    pending.writeBytes(line.getBytes(UTF_8));
    pending.write('\n');
    if (pending.size() >= FLUSH_AT_BYTES) {
      flush();
    }
  }

  void print(List<String> lines) {
    lines.forEach(this::print);
  }

  /** Writes the lines so far. If their reader has gone, the command ends quietly. */
  void flush() {
    try {
      pending.writeTo(out);
    } catch (IOException e) {
      throw isPiped()
          ? new ReaderGone()
          : Failure.runtime("cannot write to standard output: " + e.getMessage());
    } finally {
      pending.reset();
    }
  }

  /** Writes the lines so far, when a failure to do so would only hide a worse one. */
  void flushQuietly() {
    try {
      flush();
    } catch (ReaderGone | Failure e) {
      pending.reset();
    }
  }

  /** Says something to the user, on one line of standard error. */
  void tell(String message) {
    err.print(Text.printable(message) + '\n');
  }

  /** Says something in the place of what was last said this way, or else on a line of its own. */
  void redraw(String message) {
    err.print(interactive ? "\r" + message + "\u001b[K" : message + '\n');
    err.flush();
  }

  /** Standard output, for a library that writes text. Closing it flushes. */
  Writer writer() {
    OutputStream bytes =
        new OutputStream() {
          @Override
          public void write(int one) {
            pending.write(one);
          }

          @Override
          public void write(byte[] many, int from, int count) {
            pending.write(many, from, count);
            Terminal.this.flush();
          }
        };
    return new BufferedWriter(new OutputStreamWriter(bytes, UTF_8));
  }

  private static boolean isPiped() {
    try {
      int type = (int) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & FILE_TYPE_MASK;
      return type == PIPE || type == SOCKET;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  /** Standard output is a pipe that was closed, as by {@code head}. That is no fault. */
  static final class ReaderGone extends RuntimeException {}
}
