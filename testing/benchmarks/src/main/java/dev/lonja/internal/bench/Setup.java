package dev.lonja.internal.bench;

import dev.lonja.internal.bench.load.Protocol;
import java.util.List;

/**
 * Who is tried, and on what.
 *
 * @param lines how many INTRA lines carry each packet
 * @param narrow whether the subscribers share the instruments out, and do not all take everything
 * @param javaOptions for Lonja, beyond the launcher's
 */
record Setup(
    Contender contender,
    Protocol protocol,
    int instruments,
    int lines,
    int subscribers,
    boolean narrow,
    List<String> javaOptions) {

  enum Contender {
    LONJA,
    UNRECORDED,
    FLOOR,
    USUAL
  }

  /** One line, and one subscriber to everything. */
  static Setup of(Contender contender, Protocol protocol, int instruments) {
    return new Setup(contender, protocol, instruments, 1, 1, false, List.of());
  }

  Setup onBothLines() {
    return new Setup(contender, protocol, instruments, 2, subscribers, narrow, javaOptions);
  }

  Setup withWideSubscribers(int count) {
    return new Setup(contender, protocol, instruments, lines, count, false, javaOptions);
  }

  Setup withNarrowSubscribers(int count) {
    return new Setup(contender, protocol, instruments, lines, count, true, javaOptions);
  }

  Setup withJavaOption(String option) {
    return new Setup(contender, protocol, instruments, lines, subscribers, narrow, List.of(option));
  }

  /** How many subscribers get each event. */
  int copies() {
    return narrow ? 1 : subscribers;
  }

  @Override
  public String toString() {
    String name =
        switch (contender) {
          case LONJA -> "Lonja";
          case UNRECORDED -> "Lonja without a journal";
          case FLOOR -> "the floor";
          case USUAL -> "the usual build";
        };
    return name
        + " on "
        + protocol.title()
        + ", "
        + instruments
        + " instruments"
        + (subscribers == 1 ? "" : ", " + subscribers + " subscribers");
  }
}
