import { create } from "@bufbuild/protobuf";
import { type Book, BookState, type Event, ReasonCode, ReasonSchema } from "./gen/api.js";
import { timeNs } from "./values.js";

const REMEMBERED_IDS = 100_000;

/** What a subscription remembers so that several streams read as one. */
export class Continuity {
  readonly #trustedBooks = new Map<string, [Event, Book]>();
  readonly #seen = { trade: new RecentIds(), tradeCancel: new RecentIds() };

  /** Notes a book, and says no to a trade that came before. */
  admit(event: Event): boolean {
    const { body } = event;
    if (body.case === "trade" || body.case === "tradeCancel") {
      return body.value.id === "" || this.#seen[body.case].add(body.value.id);
    }
    if (body.case === "book" && body.value.state === BookState.STALE) {
      this.#trustedBooks.delete(event.instrument);
    } else if (body.case === "book") {
      this.#trustedBooks.set(event.instrument, [event, body.value]);
    }
    return true;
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

class RecentIds {
  readonly #ids = new Set<string>();
  // Finding a Set's oldest member after many deletions is slow, so a ring keeps the order.
  readonly #ring: string[] = [];
  #next = 0;

  add(id: string): boolean {
    if (this.#ids.has(id)) {
      return false;
    }
    this.#ids.delete(this.#ring[this.#next] ?? "");
    this.#ids.add(id);
    this.#ring[this.#next] = id;
    this.#next = (this.#next + 1) % REMEMBERED_IDS;
    return true;
  }
}
