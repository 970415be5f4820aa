package dev.lonja.internal.simulator.fix;

import dev.lonja.internal.simulator.reading.Reading;

/** The questions that the session level of FIX leaves open. */
public enum FixSessionReading implements Reading {
  ;

  private final String question;

  @SuppressWarnings("UnusedMethod")
  FixSessionReading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }
}
