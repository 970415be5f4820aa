package dev.lonja.internal.simulator.fix42;

import dev.lonja.internal.simulator.reading.Reading;

/** The questions that FIX 4.2 leaves open. */
public enum Fix42Reading implements Reading {
  ;

  private final String question;

  @SuppressWarnings("UnusedMethod")
  Fix42Reading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }
}
