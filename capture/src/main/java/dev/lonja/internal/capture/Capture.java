package dev.lonja.internal.capture;

import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.Venue;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.zip.ZipException;

/** Reads a file of recorded traffic, whatever its format and venues. */
public final class Capture {
  /**
   * What a file held.
   *
   * @param messages messages and datagrams that were given to a venue's decoder
   * @param errors problems of severity {@code ERROR}
   * @param passedOver packets and FIX messages of no known venue
   */
  public record Summary(long messages, long errors, long passedOver) {}

  private static final int CHUNK_BYTES = 32 * 1024;

  private final List<Venue> venues;
  private final Decoder.Options options;

  /** A reader that chooses among these venues. Give it one to rule out the others. */
  public Capture(List<Venue> venues, Decoder.Options options) {
    this.venues = List.copyOf(venues);
    this.options = options;
  }

  /**
   * Reads to the end of the stream, and leaves it open.
   *
   * @throws IOException if it cannot be read, or is packed in a way that must be undone first
   */
  public Summary read(InputStream source, CaptureListener listener) throws IOException {
    Problems problems = new Problems(listener);
    Flows flows = new Flows(venues, options, listener, problems);
    BufferedInputStream in = Formats.unpack(source);
    Container container = open(in, flows, problems);
    try {
      container.read();
    } catch (EOFException e) {
      problems.error(container.place(), "the file is cut short here");
    } catch (ZipException | DamagedFileException e) {
      problems.error(container.place(), "the rest of the file cannot be read: " + e.getMessage());
    }
    container.finish();
    flows.finish();
    return new Summary(flows.messages(), problems.errors(), flows.passedOver());
  }

  private static Container open(BufferedInputStream in, Flows flows, Problems problems)
      throws IOException {
    int magic = Formats.magic(in);
    if (Pcap.isMagic(magic)) {
      return new Pcap(in, new Packets(flows, problems));
    }
    if (magic == Pcapng.SECTION) {
      return new Pcapng(in, new Packets(flows, problems));
    }
    if (Formats.startsWithDatagram(in, flows::recognises)) {
      return new Plain(in, new DatagramSplitter(flows, problems, null));
    }
    return new Plain(Formats.asBytes(in), new FixScanner(flows, problems, null));
  }

  /** A file that is nothing but messages, with or without text between them. */
  private record Plain(InputStream in, Splitter splitter) implements Container {
    @Override
    public void read() throws IOException {
      byte[] chunk = new byte[CHUNK_BYTES];
      for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
        splitter.accept(chunk, 0, count);
      }
    }

    @Override
    public Place place() {
      return splitter.place();
    }

    @Override
    public void finish() {
      splitter.finish();
    }
  }
}
