package dev.lonja.internal.model;

/**
 * A connector's word that none of the books it has sent so far may be trusted again, even once the
 * feed is live. Each is trusted anew with its next whole {@link Book}.
 */
public record BooksVoided(Reason reason) implements Event {
  @Override
  public EventType type() {
    return EventType.BOOKS_VOIDED;
  }
}
