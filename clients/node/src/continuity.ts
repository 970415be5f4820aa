import { create } from "@bufbuild/protobuf";
import { type Book, BookState, type Event, ReasonCode, ReasonSchema } from "./gen/api.js";
import { Repeats } from "./repeats.js";
import { timeNs } from "./values.js";

/** What a subscription remembers so that several streams read as one. */
export class Continuity {
  readonly #trustedBooks = new Map<string, [Event, Book]>();
  readonly #repeats = new Repeats();

  onNewStream(): void {
    this.#repeats.onNewStream();
  }

  /** Notes a book, and says no to a fact that came before. */
  admit(event: Event): boolean {
    const { body } = event;
    if (body.case === "book" && body.value.state === BookState.STALE) {
      this.#trustedBooks.delete(event.instrument);
    } else if (body.case === "book") {
      this.#trustedBooks.set(event.instrument, [event, body.value]);
    }
    return this.#repeats.admit(event);
  }

  /** Each book that was not stale already, now stale. */
  distrustBooks(why: string): Event[] {
    const reason = create(ReasonSchema, { code: ReasonCode.DISCONNECTED, text: why });
    const receiveTimeNs = timeNs(new Date());
    const books = [...this.#trustedBooks.values()];
    this.#trustedBooks.clear();
    return books.map(([event, book]) => ({
      ...event,
      seq: 0n,
      venueTimeNs: 0n,
      receiveTimeNs,
      body: { case: "book", value: { ...book, state: BookState.STALE, reason } },
    }));
  }
}
