package dev.lonja.internal.access;

import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.model.InstrumentId;
import io.netty.handler.ssl.SslContext;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** Decides who gets in, on every port. Safe on any thread. */
public final class Gate {
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private final Map<InstrumentId, Set<String>> behind;
  private final MemoryBudget memory;
  private volatile AccessConfig config;

  /** A gate that knows which markets are behind each configured cross-market instrument. */
  public Gate(AccessConfig config, Map<InstrumentId, Set<String>> behind) {
    this(config, behind, MemoryBudget.ofHeap());
  }

  public Gate(AccessConfig config, Map<InstrumentId, Set<String>> behind, MemoryBudget memory) {
    this.memory = memory;
    this.behind = behind;
    this.config = config;
  }

  public boolean needsToken() {
    return config.tokens() != null;
  }

  /**
   * The caller's rights, or a {@link Refusal}. Where there are no tokens, everyone sees every
   * market, and only callers on this machine operate feeds.
   */
  public Rights admit(Caller caller) {
    Map<String, Rights> tokens = config.tokens();
    if (tokens == null) {
      return new Rights(
          Objects.requireNonNullElse(caller.subject(), "anonymous"), Set.of(), caller.local());
    }
    if (caller.tokenHash() == null) {
      throw new Refusal(
          Refusal.Kind.UNAUTHENTICATED,
          "this server needs a token: send the header \"authorization: Bearer TOKEN\"");
    }
    Rights rights = tokens.get(caller.tokenHash());
    if (rights == null) {
      throw new Refusal(
          Refusal.Kind.UNAUTHENTICATED,
          "the token is not known, or was withdrawn: ask the server's operator for one");
    }
    return new Rights(rights.name(), rights.markets(), rights.mayOperate(), behind);
  }

  /** The account of a call that was let in. The calls of one token, or else of one host, share. */
  public MemoryBudget.Account openAccount(Caller caller, Rights rights) {
    return memory.open(needsToken() || caller.subject() != null ? rights.name() : caller.host());
  }

  public MemoryBudget memory() {
    return memory;
  }

  /** Why a stream that was let in with these rights must now end, if it must. */
  public Optional<Refusal> recheck(Caller caller, Rights held) {
    try {
      return admit(caller).markets().equals(held.markets())
          ? Optional.empty()
          : Optional.of(
              new Refusal(
                  Refusal.Kind.UNAVAILABLE, "the token's markets have changed: subscribe again"));
    } catch (Refusal refusal) {
      return Optional.of(refusal);
    }
  }

  /** One port's TLS, if there is any. New connections follow {@link #replace}. */
  public Optional<SslContext> tls(Function<ServerTls, SslContext> port) {
    return config.tls() == null
        ? Optional.empty()
        : Optional.of(
            new CurrentSslContext(() -> port.apply(Objects.requireNonNull(config.tls()))));
  }

  /** Takes new tokens and certificates. TLS can be neither switched on nor off. */
  public void replace(AccessConfig next) {
    if ((next.tls() == null) != (config.tls() == null)) {
      throw new IllegalArgumentException("switching TLS on or off needs a restart");
    }
    config = next;
    listeners.forEach(Runnable::run);
  }

  /** Has a port told after each {@link #replace}, so that it can {@link #recheck} its streams. */
  public void onChange(Runnable listener) {
    listeners.add(listener);
  }
}
