import { toBinary } from "@bufbuild/protobuf";
import { type Event, NewsSchema, RfqSchema, type Trade } from "./gen/api.js";

const REMEMBERED = 100_000;
const SAME_MOMENT_NS = 10e9;

interface Sighting {
  stream: number;
  source: string;
  id: string;
  receivedNs: bigint;
}

/**
 * Knows the facts that came before. A server that takes over from another repeats a few seconds of
 * them, perhaps from another source of the same market, which gives a trade another id.
 */
export class Repeats {
  /** For each trade's id, the id under which the reader has it. */
  readonly #trades = new Recent<string>();
  readonly #cancellations = new Recent<boolean>();
  readonly #contents = new Recent<Sighting>();
  #stream = 0;

  onNewStream(): void {
    this.#stream++;
  }

  /** Whether the event is new. A trade that it names gets the id that the reader has. */
  admit(event: Event): boolean {
    const { body } = event;
    switch (body.case) {
      case "trade":
        return this.#admitTrade(event, body.value);
      case "tradeCancel":
        body.value.id = this.#known(body.value.id);
        return !body.value.id || !this.#cancellations.put(body.value.id, true);
      case "news":
        return this.#admitContent(event, toBinary(NewsSchema, body.value));
      case "rfq":
        return this.#admitContent(event, toBinary(RfqSchema, body.value));
      default:
        return true;
    }
  }

  #admitTrade(event: Event, trade: Trade): boolean {
    if (this.#trades.get(trade.id)) {
      return false;
    }
    this.#trades.put(trade.id, trade.id);
    trade.corrects = this.#known(trade.corrects);
    if (trade.corrects || trade.sessionVolume === undefined) {
      return true;
    }
    const content = [trade.tradingDay, trade.sessionVolume, trade.priceNanos, trade.size].join();
    const twin = this.#sight(event, content, trade.id);
    if (!twin || twin.source === event.source) {
      return true;
    }
    this.#trades.put(trade.id, this.#known(twin.id));
    return false;
  }

  #admitContent(event: Event, body: Uint8Array): boolean {
    const twin = this.#sight(event, `${event.venueTimeNs} ${Buffer.from(body).toString("latin1")}`);
    return !twin || Math.abs(Number(event.receiveTimeNs - twin.receivedNs)) >= SAME_MOMENT_NS;
  }

  /** Notes some content, and gives its sighting on an earlier stream, if that was its last. */
  #sight(event: Event, content: string, id = ""): Sighting | undefined {
    const now = { stream: this.#stream, source: event.source, id, receivedNs: event.receiveTimeNs };
    const before = this.#contents.put(`${event.instrument}\n${content}`, now);
    return before?.stream === this.#stream ? undefined : before;
  }

  #known(id: string): string {
    return this.#trades.get(id) ?? id;
  }
}

class Recent<V> {
  readonly #values = new Map<string, V>();
  // Finding a Map's oldest key after many deletions is slow, so a ring keeps the order.
  readonly #ring: string[] = [];
  #next = 0;

  get(key: string): V | undefined {
    return this.#values.get(key);
  }

  /** Gives the value that the key had before. */
  put(key: string, value: V): V | undefined {
    const before = this.#values.get(key);
    if (before === undefined) {
      this.#values.delete(this.#ring[this.#next] ?? key);
      this.#ring[this.#next] = key;
      this.#next = (this.#next + 1) % REMEMBERED;
    }
    this.#values.set(key, value);
    return before;
  }
}
