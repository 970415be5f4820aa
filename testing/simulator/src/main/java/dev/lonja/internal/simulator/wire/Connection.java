package dev.lonja.internal.simulator.wire;

/** One accepted connection, which is open until either end closes it. */
public abstract class Connection implements Conversation {
  private final Endpoint endpoint;
  private final Link link;
  private boolean open = true;

  protected Connection(Endpoint endpoint, Link link) {
    this.endpoint = endpoint;
    this.link = link;
  }

  /** Handles bytes from the client. */
  protected abstract void read(byte[] bytes);

  /** Lets timers fire. */
  protected abstract void tick();

  /** Releases what the connection held. Called once. */
  protected abstract void ended();

  @Override
  public final void received(byte[] bytes) {
    if (open && !isSilenced()) {
      read(bytes);
    }
  }

  @Override
  public final void disconnected() {
    end();
  }

  /** Whether neither end has closed. */
  public final boolean isOpen() {
    return open;
  }

  /** Whether the endpoint is playing dead. */
  public final boolean isSilenced() {
    return endpoint.isSilent();
  }

  /** Closes after what was written. */
  public final void close() {
    if (end()) {
      link.close();
    }
  }

  /** Closes at once. */
  public final void abort() {
    if (end()) {
      link.abort();
    }
  }

  protected final void write(byte[] bytes) {
    if (open && !isSilenced()) {
      link.send(bytes);
    }
  }

  private boolean end() {
    if (!open) {
      return false;
    }
    open = false;
    endpoint.forget(this);
    ended();
    return true;
  }
}
