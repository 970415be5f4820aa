package dev.lonja.internal.cli;

import java.lang.reflect.Proxy;
import java.util.concurrent.CompletableFuture;

/** The requests, by SIGHUP, to read the configuration again. Several in a row count as one. */
final class Hangups {
  private CompletableFuture<Boolean> next = new CompletableFuture<>();

  /**
   * Takes the signal over, and says whether it could. Java has no public way to, and its compiler
   * warns of the private one, so that is reached by reflection.
   */
  boolean listen() {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Object ours =
          Proxy.newProxyInstance(
              Hangups.class.getClassLoader(),
              new Class<?>[] {handler},
              (proxy, method, arguments) -> request());
      Object before =
          signal
              .getMethod("handle", signal, handler)
              .invoke(null, signal.getConstructor(String.class).newInstance("HUP"), ours);
      return !handler.getField("SIG_IGN").get(null).equals(before);
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  /** Completes when there is a request that has not been taken. */
  synchronized CompletableFuture<?> next() {
    return next;
  }

  /** Call it before reading the file, so that no later change is missed. */
  synchronized void take() {
    next = new CompletableFuture<>();
  }

  private synchronized boolean request() {
    return next.complete(true);
  }
}
