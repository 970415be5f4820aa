package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.reading.Reading;

/** The questions that MEFFGate's specification leaves open. */
public enum MeffGateReading implements Reading {
  ;

  private final String question;

  @SuppressWarnings("UnusedMethod")
  MeffGateReading(String question) {
    this.question = question;
  }

  @Override
  public String question() {
    return question;
  }
}
