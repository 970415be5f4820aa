package dev.lonja.internal.intra;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * A table as a spreadsheet saves it: in any usual encoding, with any usual separator, and perhaps
 * with titles above its header. Faults are thrown as {@link IllegalArgumentException}.
 *
 * @param header the column names, as {@link #plain} makes them
 */
record Sheet(char separator, List<String> header, List<Sheet.Row> rows) {
  private static final int MAX_BYTES = 32 << 20;

  private static final String SEPARATORS = ",;\t|";
  private static final int MAX_TITLE_ROWS = 100;
  private static final Pattern BLANKS = Pattern.compile("[\\h\\ufeff\\u200b]+");
  private static final Pattern NOT_PLAIN = Pattern.compile("[^a-z0-9]");

  /** A row that is not empty, and the line on which it ends. */
  record Row(long line, List<String> cells) {
    String cell(int column) {
      return column >= 0 && column < cells.size() ? cells.get(column) : "";
    }
  }

  /** Reads the table under the first row that is a header; empty if no row is. */
  static Optional<Sheet> read(Path file, Predicate<List<String>> isHeader) {
    String text = decode(contents(file));
    for (int i = 0; i < SEPARATORS.length(); i++) {
      Sheet sheet = parse(text, SEPARATORS.charAt(i), isHeader);
      if (sheet != null) {
        return Optional.of(sheet);
      }
    }
    return Optional.empty();
  }

  /** A word in lower case, without accents, spaces or punctuation. */
  static String plain(String word) {
    String lower = Normalizer.normalize(word, Normalizer.Form.NFKD).toLowerCase(Locale.ROOT);
    return NOT_PLAIN.matcher(lower).replaceAll("");
  }

  private static @Nullable Sheet parse(
      String text, char separator, Predicate<List<String>> isHeader) {
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(separator)
            .setIgnoreSurroundingSpaces(true)
            .setTrailingData(true)
            .get();
    List<String> header = null;
    List<Row> rows = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(text, format)) {
      for (CSVRecord record : parser) {
        List<String> cells = record.stream().map(Sheet::tidy).toList();
        if (header == null) {
          List<String> names = cells.stream().map(Sheet::plain).toList();
          header = isHeader.test(names) ? names : null;
          if (header == null && record.getRecordNumber() > MAX_TITLE_ROWS) {
            return null;
          }
        } else if (cells.stream().anyMatch(cell -> !cell.isEmpty())) {
          rows.add(new Row(parser.getCurrentLineNumber(), cells));
        }
      }
    } catch (IOException | UncheckedIOException e) {
      if (header != null) {
        throw new IllegalArgumentException("a quotation mark is not closed: " + e.getMessage(), e);
      }
    }
    return header == null ? null : new Sheet(separator, header, rows);
  }

  /** Also takes off the {@code ="..."} with which a spreadsheet is told to keep text as it is. */
  private static String tidy(String cell) {
    String text =
        BLANKS.matcher(Normalizer.normalize(cell, Normalizer.Form.NFC)).replaceAll(" ").strip();
    boolean guarded = text.length() > 2 && text.startsWith("=\"") && text.endsWith("\"");
    return guarded ? text.substring(2, text.length() - 1) : text;
  }

  private static byte[] contents(Path file) {
    try (var in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IllegalArgumentException("it is larger than " + (MAX_BYTES >> 20) + " MiB");
      }
      return bytes;
    } catch (IOException e) {
      throw new IllegalArgumentException("there is no such file, or it cannot be read", e);
    }
  }

  private static String decode(byte[] bytes) {
    int mark = bytes.length < 4 ? 0 : Wire.int32(bytes, 0);
    if (mark == 0x504B0304 || mark == 0xD0CF11E0) {
      throw new IllegalArgumentException("it is a workbook: save it as CSV");
    }
    String text;
    if (mark >>> 16 == 0xFFFE || mark >>> 16 == 0xFEFF) {
      text = new String(bytes, StandardCharsets.UTF_16);
    } else if (mark != 0 && (mark & 0x00FF00FF) == 0) {
      text = new String(bytes, StandardCharsets.UTF_16LE);
    } else {
      try {
        text = StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      } catch (CharacterCodingException e) {
        text = new String(bytes, Charset.forName("windows-1252"));
      }
    }
    return text.replace("\ufeff", "").replace("\u001a", "");
  }
}
