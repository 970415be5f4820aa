package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.codec.ByteWriter;
import dev.lonja.internal.settings.Secret;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PasswordRedactorTest {
  private static final String PASSWORD = "s3s3crñt";
  private static final String STARS = "********";
  private static final String LOGON = fix("35=A|");
  private static final String LOGIN = "\23!\23USER01";

  @Test
  void aFixStreamCutAnywhereIsBlankedAndItsChecksumsFitTheStars() {
    String messages = "35=A|554=%1$s|,35=W|55=s3s|,35=5|58=s3%1$s is bad|925=%2$s|6000=%1$s|";
    assertCutAnywhere(
        PASSWORD,
        all(messages.formatted(PASSWORD, "other")),
        all(messages.formatted(STARS, "*****")));
  }

  @Test
  void marketDataStaysWholeThoughItHoldsThePassword() {
    String messages =
        "35=X|34=1234|270=1234.5|1234=1|,35=y|55=C1234|58=Call 1234|,35=3|45=1234|58=%s?|";
    assertCutAnywhere("1234", all(messages.formatted("1234")), all(messages.formatted("****")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "35=h|340=6|58=bad %s|",
        "35=f|55=C1234|354=4|355=%s|",
        "35=y|560=1|55=C1234|58=%s|,35=y|560=0|55=A|58=1234|",
        "35=y|55=A|58=1234|,35=y|58=%s|560=1|",
        "35=U7|58=%s|,35=W|58=1234|",
        "35=XA|58=%s|,35=X|355=1234|"
      })
  void theTextOfARefusalOfAnyTypeIsBlankedButNotThatOfMarketData(String messages) {
    assertCutAnywhere("1234", all(messages.formatted("1234")), all(messages.formatted("****")));
  }

  @Test
  void anEchoIsFoundBehindABookOfAWrongLengthAndInWhatIsNotFix() {
    String book = fix("35=W|55=A|").replace("9=10", "9=30");
    String rest = "12ab is wrong\n";
    assertCutAnywhere(
        "12ab",
        book + fix("35=5|58=12ab|") + rest,
        book + fix("35=5|58=****|") + rest.replace("12ab", "****"));
  }

  @Test
  void aConnectionThatEndsWithinAPasswordLeavesNoneOfIt() {
    assertThat(received(PASSWORD, LOGON, "8=FIXT.1.1\u000158=no ", "s3s", "3c"))
        .isEqualTo("8=FIXT.1.1\u000158=no ");
  }

  @Test
  void aPasswordThatBeginsWithAnEarlierOneIsBlankedWhole() {
    PasswordRedactor redactor = redactor("abc", "abcdef");
    send(redactor, LOGON);
    assertThat(receive(redactor, "58=abc") + receive(redactor, "def abc."))
        .isEqualTo("58=****** ***.");
  }

  @Test
  void aFixLinkIsStillBlankedAfterInputsWereLost() {
    PasswordRedactor redactor = redactor(PASSWORD);
    send(redactor, LOGON);
    receive(redactor, "8=FIX.4.4\u00019=99\u000135=W\u000155=");
    redactor.onLoss();
    assertThat(receive(redactor, "bad " + PASSWORD)).isEqualTo("bad " + STARS);
  }

  @Test
  void ofTheEchoOfABinaryLoginAtMostTheFirstByteOfThePasswordIsKept() {
    String login = LOGIN + PASSWORD + "  ";
    for (int cut = 0; cut <= login.length(); cut++) {
      assertThat(received(PASSWORD, login, login.substring(0, cut), login.substring(cut)))
          .matches(LOGIN + "[s*]\\*{7}  ");
    }
  }

  @Test
  void whatABinaryServiceSendsAfterTheLoginStaysWhole() {
    PasswordRedactor redactor = redactor("1234");
    assertThat(send(redactor, LOGIN + "1234  ")).isEqualTo(LOGIN + "****  ");
    assertThat(receive(redactor, "&A")).isEqualTo("&A");
    send(redactor, "\3$\23");
    assertThat(receive(redactor, "IPC 1234 12")).isEqualTo("IPC 1234 12");
  }

  private static void assertCutAnywhere(String password, String came, String kept) {
    assertThat(send(redactor(password), came)).isEqualTo(kept);
    assertThat(received(password, LOGON, came.split("", -1))).isEqualTo(kept);
    for (int first = 0; first <= came.length(); first++) {
      for (int second = first; second <= came.length(); second += 3) {
        String[] reads = {
          came.substring(0, first), came.substring(first, second), came.substring(second)
        };
        assertThat(received(password, LOGON, reads))
            .as("cut at %d and %d", first, second)
            .isEqualTo(kept);
      }
    }
  }

  private static String received(String password, String login, String... reads) {
    PasswordRedactor redactor = redactor(password);
    send(redactor, login);
    return Stream.of(reads).map(read -> receive(redactor, read)).collect(Collectors.joining());
  }

  private static PasswordRedactor redactor(String... passwords) {
    return new PasswordRedactor(feed -> Stream.of(passwords).map(Secret::new).toList());
  }

  private static String send(PasswordRedactor redactor, String message) {
    Input sent = redactor.blank(new Input.Sent("f", 0, 1, message.getBytes(ISO_8859_1)));
    return new String(((Input.Sent) sent).bytes(), ISO_8859_1);
  }

  private static String receive(PasswordRedactor redactor, String read) {
    ByteWriter bytes = new ByteWriter();
    bytes.raw(read.getBytes(ISO_8859_1), 0, read.length());
    redactor.blankReceived("f", 1, bytes);
    return new String(bytes.toArray(), ISO_8859_1);
  }

  private static String all(String bodies) {
    return Stream.of(bodies.split(",", -1))
        .map(PasswordRedactorTest::fix)
        .collect(Collectors.joining());
  }

  private static String fix(String body) {
    String head = ("8=FIXT.1.1|9=" + body.length() + "|" + body).replace('|', '\u0001');
    return head + "10=%03d\u0001".formatted(head.chars().sum() % 256);
  }
}
