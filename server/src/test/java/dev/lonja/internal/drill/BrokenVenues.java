package dev.lonja.internal.drill;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;

/** The real connectors with one step of their recovery broken, to show that the drill can fail. */
public final class BrokenVenues {
  private BrokenVenues() {}

  /** Connectors whose events of one type never reach the engine. */
  public static List<Venue> swallowing(EventType type) {
    return Venue.installed().stream().map(venue -> broken(venue, type)).toList();
  }

  private static Venue broken(Venue venue, EventType type) {
    return proxy(
        Venue.class,
        (self, method, args) -> {
          Object result = method.invoke(venue, args);
          return result instanceof Connector.Factory factory
              ? (Connector.Factory) port -> factory.create(broken(port, type))
              : result;
        });
  }

  private static FeedPort broken(FeedPort port, EventType type) {
    return proxy(
        FeedPort.class,
        (self, method, args) ->
            args != null && args[0] instanceof Event event && event.type() == type
                ? null
                : method.invoke(port, args));
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
