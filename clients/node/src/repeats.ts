import { toBinary } from "@bufbuild/protobuf";
import { type Event, NewsSchema, RfqSchema, type Trade } from "./gen/api.js";

const REMEMBERED = 100_000;
const SAME_MOMENT_NS = 10e9;
const MOST_ALIKE = 1_000;
/** Some venues give a trade's time only to the second. */
const SAME_TRADE_NS = 1.5e9;

interface Sighting {
  stream: number;
  receivedNs: bigint;
}

/** A trade that the reader has, and the last stream that brought it. */
interface Seen extends Sighting {
  id: string;
  source: string;
  timeNs: bigint;
  volume: bigint | undefined;
}

function isNear(aNs: bigint, bNs: bigint): boolean {
  return aNs !== 0n && Math.abs(Number(aNs - bNs)) < SAME_TRADE_NS;
}

/** For trades of the same terms. A source that began late knows no session volume. */
function areTwins(a: Seen, b: Seen): boolean {
  // Receive times are compared too, because the clocks of two venue systems may differ.
  const together = isNear(a.timeNs, b.timeNs) || isNear(a.receivedNs, b.receivedNs);
  return a.source !== b.source && (a.volume && b.volume ? a.volume === b.volume : together);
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
  readonly #alike = new Recent<Seen[]>();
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
    const known = this.#trades.get(trade.id);
    const twin = trade.corrects ? known : this.#twinOf(event, trade, known);
    this.#trades.put(trade.id, twin || trade.id);
    trade.corrects = this.#known(trade.corrects);
    return !twin;
  }

  /** The id under which the reader has this trade. Each one is matched once on a stream. */
  #twinOf(event: Event, trade: Trade, known: string | undefined): string | undefined {
    const terms = [event.instrument, trade.tradingDay, trade.priceNanos, trade.size].join();
    const alike = this.#alike.get(terms) ?? [];
    const now: Seen = {
      stream: this.#stream,
      receivedNs: event.receiveTimeNs,
      id: trade.id,
      source: event.source,
      timeNs: event.venueTimeNs,
      volume: trade.sessionVolume,
    };
    const twin = alike.find(
      (seen) => seen.stream !== now.stream && (known ? seen.id === known : areTwins(seen, now)),
    );
    if (twin) {
      twin.stream = now.stream;
    } else if (!known) {
      const isRecent = (seen: Seen) => Number(now.receivedNs - seen.receivedNs) <= SAME_MOMENT_NS;
      this.#alike.put(terms, [...alike.slice(-MOST_ALIKE).filter(isRecent), now]);
    }
    return twin?.id ?? known;
  }

  #admitContent(event: Event, body: Uint8Array): boolean {
    const twin = this.#sight(event, `${event.venueTimeNs} ${Buffer.from(body).toString("latin1")}`);
    return !twin || Math.abs(Number(event.receiveTimeNs - twin.receivedNs)) >= SAME_MOMENT_NS;
  }

  /** Notes some content, and gives its sighting on an earlier stream, if that was its last. */
  #sight(event: Event, content: string): Sighting | undefined {
    const now = { stream: this.#stream, receivedNs: event.receiveTimeNs };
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
