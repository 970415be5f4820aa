package dev.lonja.internal.console;

import java.util.function.Consumer;

/**
 * A button that breaks something, and mends it when pressed again.
 *
 * @param hint what to watch for
 * @param action is given true to break, and may block
 */
public record Lever(String label, String hint, Consumer<Boolean> action) {}
