package dev.lonja.internal.mexfix;

class MexFix2010ConformanceTest extends MexFixConformanceTest {
  @Override
  String type() {
    return "mexfix-2010";
  }
}
