package dev.lonja.internal.ingest;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.function.Consumer;

/** Turns a host's name into its address. It may block. */
public interface NameLookup {
  /** The system's resolver. The server turns the JVM's own cache of answers off. */
  NameLookup SYSTEM = InetAddress::getByName;

  InetAddress find(String host) throws UnknownHostException;

  /** Looks a name up off the loop, and hands the address or the failure back on it. */
  default void findFor(
      Loop loop, String host, Consumer<InetAddress> found, Consumer<String> failed) {
    loop.blocking()
        .execute(
            () -> {
              try {
                InetAddress address = find(host);
                loop.thread().execute(() -> found.accept(address));
              } catch (UnknownHostException e) {
                loop.thread().execute(() -> failed.accept("the name " + host + " is not known"));
              }
            });
  }
}
