package dev.lonja.internal.capture;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;

/** Tells from its first bytes how a file is packed and encoded, and undoes that. */
final class Formats {
  private static final int BUFFER_BYTES = 64 * 1024;
  private static final int GZIP = 0x1f8b;
  private static final int BINARY_SAMPLE_BYTES = 16;
  private static final Map<Integer, String> OTHER_PACKINGS =
      Map.of(0x504b0304, "zip", 0x28b52ffd, "zstd", 0xfd377a58, "xz", 0x425a6839, "bzip2");

  private Formats() {}

  static BufferedInputStream unpack(InputStream source) throws IOException {
    BufferedInputStream in = new BufferedInputStream(source, BUFFER_BYTES);
    if (magic(in) >>> 16 == GZIP) {
      try {
        // Told that nothing is available, the JDK would stop after a pipe's first gzip member.
        in = new BufferedInputStream(new Inflated(new NeverDry(in)), BUFFER_BYTES);
      } catch (EOFException e) {
        throw new IOException("it is a gzip file that is cut short in its header", e);
      }
    }
    String packing = OTHER_PACKINGS.get(magic(in));
    if (packing != null) {
      throw new IOException("it is packed with " + packing + ": unpack it first, or use gzip");
    }
    return in;
  }

  /** The first four bytes, big-endian, padded with zeros. */
  static int magic(BufferedInputStream in) throws IOException {
    return ByteBuffer.wrap(Arrays.copyOf(peek(in, Integer.BYTES), Integer.BYTES)).getInt();
  }

  static boolean startsWithDatagram(BufferedInputStream in, Predicate<byte[]> known)
      throws IOException {
    byte[] sample = peek(in, BINARY_SAMPLE_BYTES);
    if (IntStream.range(0, sample.length).noneMatch(i -> sample[i] == 0)) {
      return false;
    }
    byte[] first = peek(in, magic(in) >>> 16);
    return DatagramSplitter.startsWithDatagram(first, 0, first.length, known);
  }

  /** Text with one byte for each ASCII character: UTF-16 becomes UTF-8. */
  static InputStream asBytes(BufferedInputStream in) throws IOException {
    int magic = magic(in);
    if (magic >>> 16 == 0xfffe || (magic & 0x00ff00ff) == 0) {
      return new Utf8Stream(new InputStreamReader(in, UTF_16LE));
    }
    if (magic >>> 16 == 0xfeff || (magic & 0xff00ff00) == 0) {
      return new Utf8Stream(new InputStreamReader(in, UTF_16BE));
    }
    return in;
  }

  /** Reads exactly so many bytes, or throws {@link EOFException}. */
  static ByteBuffer readFully(InputStream in, int count, ByteOrder order) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    return ByteBuffer.wrap(bytes).order(order);
  }

  static boolean isAtEnd(BufferedInputStream in) throws IOException {
    in.mark(1);
    boolean atEnd = in.read() < 0;
    in.reset();
    return atEnd;
  }

  private static byte[] peek(BufferedInputStream in, int count) throws IOException {
    in.mark(count);
    try {
      return in.readNBytes(count);
    } catch (EOFException e) {
      return new byte[0]; // Whoever reads on meets the same end, and can say where it is.
    } finally {
      in.reset();
    }
  }

  private static final class NeverDry extends FilterInputStream {
    NeverDry(InputStream in) {
      super(in);
    }

    @Override
    public int available() {
      return 1;
    }
  }

  /** Hands over each piece as it is inflated, so that none is lost with a damaged one after it. */
  private static final class Inflated extends GZIPInputStream {
    Inflated(InputStream in) throws IOException {
      super(in, BUFFER_BYTES);
    }

    @Override
    public int available() {
      return 0;
    }
  }
}
