package dev.lonja.internal.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.server.Trail;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** The lines of a server's logs that fall in a range of time, oldest first. */
final class LogExcerpt {
  /** Lines begin with their time, to the millisecond, so they compare as text. */
  private static final int TIME_LENGTH = "2027-01-12T14:30:01.250".length();

  private LogExcerpt() {}

  /** Says whether there was any. */
  static boolean write(Path dataDir, long fromNs, long toNs, OutputStream out) throws IOException {
    String from = Bundle.stamp(fromNs).substring(0, TIME_LENGTH);
    String to = Bundle.stamp(toNs).substring(0, TIME_LENGTH) + "~";
    boolean any = false;
    for (Path file : Trail.logs(dataDir)) {
      try (BufferedReader lines = Files.newBufferedReader(file, ISO_8859_1)) {
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
          if (line.compareTo(from) >= 0 && line.compareTo(to) < 0) {
            out.write((line + "\n").getBytes(ISO_8859_1));
            any = true;
          }
        }
      } catch (NoSuchFileException e) {
        // The log has not rolled over that often, or is doing so now.
      }
    }
    return any;
  }
}
