package dev.lonja.internal.runtime;

import java.io.IOException;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;

/**
 * Hides the settings of Pekko's other modules from the event loop's actor system, which would
 * otherwise load the streams and serializers that only a cluster needs.
 */
final class ActorsOnly extends ClassLoader {
  ActorsOnly() {
    super(ActorsOnly.class.getClassLoader());
  }

  @Override
  public Enumeration<URL> getResources(String name) throws IOException {
    List<URL> found = Collections.list(super.getResources(name));
    found.removeIf(url -> url.getPath().matches(".*/pekko-(?!actor)[^/]*\\.jar!/reference\\.conf"));
    return Collections.enumeration(found);
  }
}
