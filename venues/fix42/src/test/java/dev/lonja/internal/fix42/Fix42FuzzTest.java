package dev.lonja.internal.fix42;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.testkit.Recording;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

class Fix42FuzzTest {
  static Stream<byte[]> sessions() {
    return Stream.of(
            "W|55=A|167=OPT|200=202703|205=19|201=1|202=5|231=10|268=1|269=0|270=1|271=2|37=O",
            "A|98=0\nW|55=A|387=1|268=0\nW|55=A|387=3|268=1|269=2|270=1|271=2|273=10:00:00",
            "W|347=UTF-8|55=A|350=1|351=x|268=1|269=6|270=1|272=20270112|273=10:00:00\nY|281=0")
        .map(text -> text.getBytes(ISO_8859_1));
  }

  /** Each line is given a right length and checksum, so that the fuzzer reaches the fields. */
  @MethodSource("sessions")
  @FuzzTest(maxDuration = "10m")
  void aMessageIsAppliedWholeOrRefused(byte[] session) {
    Recording seen = new Recording();
    Decoder decoder = new Fix42Venue().decoder(new Decoder.Options(null, null), seen);
    for (String line :
        new String(session == null ? new byte[0] : session, ISO_8859_1).split("\n", -1)) {
      int refusals = seen.refusals.size();
      seen.events.clear();
      decoder.decode(Fix.frame("FIX.4.2", "35=" + line + "|34=1|52=20270112-15:00:00"), 1);
      if (seen.refusals.size() > refusals) {
        assertThat(seen.all(Book.class)).noneMatch(book -> book.state() == Book.State.LIVE);
      }
    }
  }
}
