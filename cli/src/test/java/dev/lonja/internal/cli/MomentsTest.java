package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.model.Times;
import java.time.DateTimeException;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MomentsTest {
  private static final Instant NOW = Instant.parse("2027-03-19T23:30:00Z");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2027-03-19T14:30:01.250Z                   | 2027-03-19T14:30:01.250Z
          2027-03-19 14:30:01.250                    | 2027-03-19T14:30:01.250Z
          2027-03-19t14:30:01,123456789z             | 2027-03-19T14:30:01.123456789Z
          '  2027/3/9   9:05 UTC '                   | 2027-03-09T09:05:00Z
          20270319-14:30:01.250                      | 2027-03-19T14:30:01.250Z
          20270319T143001.250Z                       | 2027-03-19T14:30:01.250Z
          20270319-143001 Europe/Madrid              | 2027-03-19T13:30:01Z
          2027-03-19 -06:00                          | 2027-03-19T06:00:00Z
          2027-03-19                                 | 2027-03-19T00:00:00Z
          2027-03-19 America/Mexico_City             | 2027-03-19T06:00:00Z
          2027-03-19T14:30+01:00                     | 2027-03-19T13:30:00Z
          2027-03-19 14:30:00 -0600                  | 2027-03-19T20:30:00Z
          2027-03-19 14:30 GMT-6                     | 2027-03-19T20:30:00Z
          2027-03-19 14:30 UTC+5:30                  | 2027-03-19T09:00:00Z
          2027-03-19T14:30+01:00[Europe/Madrid]      | 2027-03-19T13:30:00Z
          2027-07-19 14:30 europe/madrid             | 2027-07-19T12:30:00Z
          2027-03-19 14:30 CET                       | 2027-03-19T13:30:00Z
          2027-03-19 2:30 PM America/Mexico_City     | 2027-03-19T20:30:00Z
          2027-03-19 2:30 America/Mexico_City        | 2027-03-19T08:30:00Z
          12am                                       | 2027-03-19T00:00:00Z
          14:30:01.250                               | 2027-03-19T14:30:01.250Z
          00:10 Europe/Madrid                        | 2027-03-19T23:10:00Z
          Yesterday 09:00                            | 2027-03-18T09:00:00Z
          today                                      | 2027-03-19T00:00:00Z
          19 Mar 2027 14:30:01                       | 2027-03-19T14:30:01Z
          4-MAR-2027                                 | 2027-03-04T00:00:00Z
          March 4, 2027, 2:30 pm Europe/Madrid       | 2027-03-04T13:30:00Z
          2 weeks ago                                | 2027-03-05T23:30:00Z
          now                                        | 2027-03-19T23:30:00Z
          -90s                                       | 2027-03-19T23:28:30Z
          5 minutes ago                              | 2027-03-19T23:25:00Z
          1805466601                                 | 2027-03-19T14:30:01Z
          1805466601250                              | 2027-03-19T14:30:01.250Z
          1805466601250000001                        | 2027-03-19T14:30:01.250000001Z
          """)
  void aTimeIsReadAsPeopleTypeIt(String typed, Instant meant) {
    assertThat(Times.toInstant(Moments.parse(typed, NOW))).isEqualTo(meant);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          03/04/2027 10:00               | without doubt
          ''                             | without doubt
          14                             | without doubt
          soon                           | without doubt
          19.03.2027                     | without doubt
          46465.6041782407               | without doubt
          19 Mar 20271                   | without doubt
          today-1                        | without doubt
          2027-03-19-14                  | without doubt
          1M ago                         | months or minutes
          2027-03-19 14:30 CST           | zone is not known
          2027-03-28 02:30 Europe/Madrid | clocks changed
          2027-10-31 02:30 Europe/Madrid | clocks changed
          2027-02-30                     | FEBRUARY 30
          25:00                          | HourOfDay
          13:00 pm                       | from 1 to 12
          3 fortnights ago               | how long ago
          1960-01-01                     | between the years
          9999-01-01                     | between the years
          """)
  void whatCouldBeMisreadIsRefused(String typed, String why) {
    assertThatThrownBy(() -> Moments.parse(typed, NOW))
        .isInstanceOf(DateTimeException.class)
        .hasMessageContaining(why);
  }
}
