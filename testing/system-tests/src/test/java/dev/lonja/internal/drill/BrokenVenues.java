package dev.lonja.internal.drill;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The real connectors with one step of their recovery broken, to show that the drill can fail. */
public final class BrokenVenues {
  static final List<Venue> INSTALLED = Venue.installed();

  private interface Maker {
    Connector make(Connector.Factory real, String feed, FeedPort port);
  }

  private BrokenVenues() {}

  /** Connectors whose events of one type never reach the engine. */
  public static List<Venue> dropping(EventType type) {
    return changed(INSTALLED, (factory, feed, port) -> factory.create(broken(port, type)));
  }

  /** Connectors that never say when a message was sent, so that no lateness can be seen. */
  static List<Venue> blindToLateness() {
    return changed(
        INSTALLED,
        (factory, feed, port) ->
            factory.create(
                proxy(
                    FeedPort.class,
                    (self, method, args) ->
                        method.getName().equals("onSendingTime")
                            ? null
                            : method.invoke(port, args))));
  }

  /** Connectors that throw at the end of a call, whenever their feed's name passes the test. */
  static List<Venue> throwing(List<Venue> venues, Predicate<String> feedIsDue, String fault) {
    return changed(
        venues,
        (factory, feed, port) -> {
          Connector connector = factory.create(port);
          return proxy(
              Connector.class,
              (self, method, args) -> {
                Object result = method.invoke(connector, args);
                if (feedIsDue.test(feed)) {
                  throw new IllegalStateException(fault);
                }
                return result;
              });
        });
  }

  private static String feedIn(Object[] args) {
    return Stream.of(args)
        .filter(FeedIdentity.class::isInstance)
        .map(FeedIdentity.class::cast)
        .findAny()
        .orElseThrow()
        .name();
  }

  private static List<Venue> changed(List<Venue> venues, Maker maker) {
    return venues.stream().map(venue -> changed(venue, maker)).toList();
  }

  private static Venue changed(Venue venue, Maker maker) {
    return proxy(
        Venue.class,
        (self, method, args) -> {
          Object result = method.invoke(venue, args);
          return result instanceof Connector.Factory factory
              ? Connector.Factory.of(
                  factory.reach(), port -> maker.make(factory, feedIn(args), port))
              : result;
        });
  }

  private static FeedPort broken(FeedPort port, EventType type) {
    return proxy(
        FeedPort.class,
        (self, method, args) -> {
          if (args != null && args[0] instanceof Event event && event.type() == type) {

            return null;
          }
          return method.invoke(port, args);
        });
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    InvocationHandler unwrapping =
        (self, method, args) -> {
          try {
            return handler.invoke(self, method, args);
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        };
    return type.cast(
        Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, unwrapping));
  }
}
