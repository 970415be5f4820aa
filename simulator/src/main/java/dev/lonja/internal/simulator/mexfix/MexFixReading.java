package dev.lonja.internal.simulator.mexfix;

import dev.lonja.internal.simulator.reading.Reading;

/** The questions that MexFix's specification leaves open. */
public enum MexFixReading implements Reading {
  ;

  private final String question;

  @SuppressWarnings("UnusedMethod")
  MexFixReading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }
}
