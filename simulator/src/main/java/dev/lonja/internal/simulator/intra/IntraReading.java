package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.reading.Reading;

/** The questions that INTRA's specifications leave open. */
public enum IntraReading implements Reading {
  ;

  private final String question;

  @SuppressWarnings("UnusedMethod")
  IntraReading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }
}
