package dev.lonja.internal.ingest;

import java.io.IOException;
import java.util.Map;

/** Where one feed keeps what must outlast the process, such as its sequence numbers. */
public interface StateStore {
  /** The state last saved. It does not block. */
  Map<String, String> current();

  /** Replaces the state, and returns when it is safe. It may block. */
  void save(Map<String, String> state) throws IOException;
}
