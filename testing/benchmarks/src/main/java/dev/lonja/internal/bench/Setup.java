package dev.lonja.internal.bench;

import dev.lonja.internal.bench.load.Protocol;
import java.util.List;
import java.util.stream.Stream;

/**
 * Who is tried, and on what.
 *
 * @param lines how many INTRA lines carry each packet
 * @param narrow whether the subscribers share the instruments out, and do not all take everything
 * @param javaOptions for Lonja, beyond the launcher's
 * @param settings lines of Lonja's configuration, beyond its feed
 */
record Setup(
    Contender contender,
    Protocol protocol,
    int instruments,
    int lines,
    int subscribers,
    boolean narrow,
    List<String> javaOptions,
    String settings) {

  enum Contender {
    LONJA,
    UNRECORDED,
    FLOOR,
    USUAL
  }

  /** One line, and one subscriber to everything. */
  static Setup of(Contender contender, Protocol protocol, int instruments) {
    return new Setup(contender, protocol, instruments, 1, 1, false, List.of(), "");
  }

  Setup onBothLines() {
    return new Setup(
        contender, protocol, instruments, 2, subscribers, narrow, javaOptions, settings);
  }

  Setup withWideSubscribers(int count) {
    return new Setup(contender, protocol, instruments, lines, count, false, javaOptions, settings);
  }

  Setup withNarrowSubscribers(int count) {
    return new Setup(contender, protocol, instruments, lines, count, true, javaOptions, settings);
  }

  Setup withJavaOption(String option) {
    return new Setup(
        contender,
        protocol,
        instruments,
        lines,
        subscribers,
        narrow,
        Stream.concat(javaOptions.stream(), Stream.of(option)).toList(),
        settings);
  }

  Setup withSetting(String line) {
    return new Setup(
        contender,
        protocol,
        instruments,
        lines,
        subscribers,
        narrow,
        javaOptions,
        settings + line + "\n");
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
