package dev.lonja.internal.settings;

/** A fault in the configuration. Its message is complete, and holds no secret. */
public final class SettingsException extends RuntimeException {
  public SettingsException(String message) {
    super(message);
  }
}
