package dev.lonja.internal.mexfix;

import dev.lonja.internal.model.Times;

/** One request, as the messages that answer it name it. The feed's thread owns it. */
final class Request {
  /** What the answers to a request prove. */
  enum Kind {
    /** The venue keeps up to date each contract that it sends under this id. */
    SUBSCRIPTION,
    /** The answers are right when they are sent, and no update follows them. */
    SINGLE,
    /** We did not choose this id, as in a recording. It is taken for a subscription. */
    FOREIGN
  }

  final String id;
  final Kind kind;
  final long sentNs;

  /** Whether it asks for every contract, in place of symbols that the venue would not take. */
  final boolean wide;

  /** Whether anything but a refusal has come under this id. */
  boolean answered;

  /** Whether it was refused, or its connection has ended. Its answers then prove nothing. */
  boolean ended;

  Request(String id, Kind kind, boolean wide, long sentNs) {
    this.sentNs = sentNs;
    this.id = id;
    this.kind = kind;
    this.wide = wide;
  }

  /** Notes that an answer has come, and tells the listener of the first. */
  Request answer(MarketListener listener) {
    if (!answered) {
      answered = true;
      listener.onAnswered(this);
    }
    return this;
  }

  static Request foreign(String id) {
    return new Request(id, Kind.FOREIGN, false, Times.NEVER);
  }
}
