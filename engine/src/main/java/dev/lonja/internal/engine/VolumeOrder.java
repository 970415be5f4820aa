package dev.lonja.internal.engine;

/** When a source that recalls its trades raises its volume, if it has been seen to do so apart. */
enum VolumeOrder {
  UNKNOWN,
  BEFORE_TRADE,
  AFTER_TRADE
}
