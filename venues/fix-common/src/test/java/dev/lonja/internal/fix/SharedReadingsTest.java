package dev.lonja.internal.fix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Recording;
import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules by which every dialect reads times, trade conditions and messages it does not know. */
class SharedReadingsTest {
  @ParameterizedTest
  @CsvSource({
    "12:59:00, 2027-01-12T12:59:00Z",
    "13:00:03, 2027-01-12T13:00:03Z",
    "00:30:00, 2027-01-12T00:30:00Z",
    "20:59:00, 2027-01-11T20:59:00Z",
    "20270112-20:59:00, 2027-01-12T13:00:00Z",
    "20270108-20:59:00, 2027-01-08T20:59:00Z"
  })
  void aTimeIsNeverAfterItsSendingTimeBeyondSkew(String written, Instant expected) {
    FixMessage message = message("35=W|34=1|52=20270112-13:00:00|273=" + written);

    assertThat(message.require(273).pastTimeNs(message.sendingTimeNs()))
        .isEqualTo(Times.of(expected));
  }

  @Test
  void aResentMessageIsDatedByItsFirstSending() {
    FixMessage news = message("35=B|34=1|43=Y|97=Y|52=20270112-16:00:00|122=20270112-14:10:00");
    assertThat(news.originalTimeNs()).isEqualTo(ns("2027-01-12T14:10:00Z"));
    assertThat(news.isPossibleResend()).isTrue();

    news.wrap(Fix.frame("FIX.4.4", "35=B|34=2|52=20270112-16:00:00"));
    assertThat(news.originalTimeNs()).isEqualTo(ns("2027-01-12T16:00:00Z"));
    assertThat(news.isPossibleResend()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"2027-03-28T00:00:00Z", "2027-10-31T00:00:00Z"})
  void marketTimeRunsOnEvenlyThroughAChangeOfOffset(String start) {
    ZoneId madrid = ZoneId.of("Europe/Madrid");
    SendingClock clock = new SendingClock(madrid);
    for (long utcNs = ns(start); utcNs < ns(start) + 3 * Times.HOUR; utcNs += 7 * Times.SECOND) {
      int offset = madrid.getRules().getOffset(Times.toInstant(utcNs)).getTotalSeconds();

      assertThat(clock.toUtc(utcNs + offset * Times.SECOND, utcNs + 20 * Times.SECOND))
          .isEqualTo(utcNs);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "277=M, false,",
    "277=I M|2446=2, false, SELL",
    "277=I|2446=1, true, BUY",
    "277=AM|2446=0, true,",
    "1839=15, false,"
  })
  void aTradesFlagsAreRead(String fields, boolean setsLast, Side aggressor) {
    TradeFlags flags = new TradeFlags();
    for (FixMessage message = message("35=W|34=1|" + fields); message.next(); ) {
      flags.read(message);
    }

    assertThat(flags.setsLast()).isEqualTo(setsLast);
    assertThat(flags.aggressor()).isEqualTo(aggressor);
  }

  @ParameterizedTest
  @ValueSource(strings = {"X", "S", "i", "U17", "CZ"})
  void anUnreadMessageIsRefusedUnlessItCannotChangeABook(String type) {
    Recording seen = new Recording();
    UnreadMessages unread = new UnreadMessages(seen);
    unread.passOver(message("35=C|34=1"));

    assertThatThrownBy(() -> unread.passOver(message("35=" + type + "|34=2")))
        .isInstanceOf(BadMessage.class);
    assertThat(seen.fired("message_not_understood")).isEqualTo(1);
  }

  private static FixMessage message(String fields) {
    return new FixMessage().wrap(Fix.frame("FIX.4.4", fields));
  }

  private static long ns(String instant) {
    return Times.of(Instant.parse(instant));
  }
}
