package dev.lonja.internal.drill;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.List;

/** The real connectors with one step of their recovery broken, to show that the drill can fail. */
public final class BrokenVenues {
  private BrokenVenues() {}

  /** Connectors whose events of one type reach the engine that many times: never, or too often. */
  public static List<Venue> publishing(EventType type, int times) {
    return Venue.installed().stream().map(venue -> broken(venue, type, times)).toList();
  }

  private static Venue broken(Venue venue, EventType type, int times) {
    return proxy(
        Venue.class,
        (self, method, args) -> {
          Object result = method.invoke(venue, args);
          return result instanceof Connector.Factory factory
              ? (Connector.Factory) port -> factory.create(broken(port, type, times))
              : result;
        });
  }

  private static FeedPort broken(FeedPort port, EventType type, int times) {
    return proxy(
        FeedPort.class,
        (self, method, args) -> {
          if (args != null && args[0] instanceof Event event && event.type() == type) {
            Collections.nCopies(times, event).forEach(port::publish);
            return null;
          }
          return method.invoke(port, args);
        });
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
