package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StreamBlankerTest {
  private static final String PASSWORD = "s3s3crñt";
  private static final String STARS = "********";

  @Test
  void aFixStreamCutAnywhereIsBlankedAndItsChecksumsFitTheStars() {
    String came =
        fix("35=A|554=" + PASSWORD + "|")
            + fix("35=5|58=s3" + PASSWORD + " is bad|925=other|")
            + fix("35=W|55=s3s|");
    String kept =
        fix("35=A|554=" + STARS + "|")
            + fix("35=5|58=s3" + STARS + " is bad|925=*****|")
            + fix("35=W|55=s3s|");
    for (int first = 0; first <= came.length(); first++) {
      for (int second = first; second <= came.length(); second++) {
        assertThat(
                blank(
                    came.substring(0, first),
                    came.substring(first, second),
                    came.substring(second)))
            .as("cut at %d and %d", first, second)
            .isEqualTo(kept);
      }
    }
    assertThat(blank(came.split("", -1))).isEqualTo(kept);
  }

  @Test
  void aConnectionThatEndsWithinAPasswordLeavesNoneOfIt() {
    assertThat(blank("8=FIXT.1.1\u000158=no ", "s3s", "3c")).isEqualTo("8=FIXT.1.1\u000158=no ");
  }

  @Test
  void ofABinaryStreamAtMostTheFirstByteOfAPasswordIsKept() {
    String came = "\0\23!USER01" + PASSWORD + "  ";
    for (int cut = 0; cut <= came.length(); cut++) {
      assertThat(blank(came.substring(0, cut), came.substring(cut)))
          .matches("\0\23!USER01[s*]\\*{7}  ");
    }
  }

  @Test
  void aReadWithNothingToHideIsKeptAsItCame() {
    byte[] read = fix("35=W|1554=7|").getBytes(ISO_8859_1);
    assertThat(new StreamBlanker(List.of(PASSWORD)).blank(read)).isSameAs(read);
  }

  private static String blank(String... reads) {
    StreamBlanker blanker = new StreamBlanker(List.of(PASSWORD));
    return Stream.of(reads)
        .map(read -> new String(blanker.blank(read.getBytes(ISO_8859_1)), ISO_8859_1))
        .collect(Collectors.joining());
  }

  private static String fix(String body) {
    String head = ("8=FIXT.1.1|9=" + body.length() + "|" + body).replace('|', '\u0001');
    return head + "10=%03d\u0001".formatted(head.chars().sum() % 256);
  }
}
