package dev.lonja.internal.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;

/** Text as UTF-8. A read gives what has come so far, so that a pipe is followed as it grows. */
final class Utf8Stream extends InputStream {
  private final Reader text;
  private final char[] chars = new char[4096];
  private InputStream encoded = InputStream.nullInputStream();
  private int kept;

  Utf8Stream(Reader text) {
    this.text = text;
  }

  @Override
  public int read() throws IOException {
    return fill() ? encoded.read() : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    return fill() ? encoded.read(into, offset, length) : -1;
  }

  private boolean fill() throws IOException {
    while (encoded.available() == 0) {
      int count = text.read(chars, kept, chars.length - kept);
      if (count < 0) {
        return false;
      }
      int end = kept + count;
      kept = Character.isHighSurrogate(chars[end - 1]) ? 1 : 0;
      encoded = new ByteArrayInputStream(new String(chars, 0, end - kept).getBytes(UTF_8));
      chars[0] = chars[end - 1];
    }
    return true;
  }
}
