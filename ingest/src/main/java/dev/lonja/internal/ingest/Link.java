package dev.lonja.internal.ingest;

/** One socket of a feed, from the moment that it is asked for. Used on the loop only. */
public interface Link {
  /** What a link tells its feed. After {@link #onClosed} or {@link #close} it says no more. */
  interface Listener {
    void onConnected();

    /** The array is used again after the call. */
    void onReceived(byte[] bytes, int length);

    void onClosed(String cause);

    void onWarning(String topic, String text);
  }

  /** Begins to connect or to listen. */
  void open(NameLookup names);

  void send(byte[] bytes);

  void close();

  /** The innermost cause of a failure, as a person would want to read it. */
  static String describe(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause.getMessage() != null ? cause.getMessage() : cause.getClass().getSimpleName();
  }
}
