import { setImmediate } from "node:timers/promises";
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { Attempt } from "./attempt.js";
import { Continuity } from "./continuity.js";
import {
  type Event,
  type SubscribeRequest,
  type SubscribeResponse,
  SubscribeResponseSchema,
  type Unmatched,
  type UpdateSubscriptionRequest,
  UpdateSubscriptionRequestSchema,
} from "./gen/api.js";
import { checked } from "./requests.js";
import { hasCode, LonjaError, type Servers } from "./servers.js";

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 1000;
/** A broken connection shows as any of these, depending on the moment at which it broke. */
const PASSING = ["OK", "UNAVAILABLE", "CANCELLED", "INTERNAL", "UNKNOWN"] as const;

/**
 * A stream of events that outlives its connections. When the server is lost, every book comes again
 * as `STALE`, with a `seq` of 0. The servers are then tried in turn, and the stream resumes with no
 * trade repeated. A refusal, such as of a token, is thrown after the stale books.
 *
 * All this happens while it is being read, by one reader at a time: with `for await`, which closes
 * it at the end of the loop, or with {@link poll}.
 */
export class Subscription implements AsyncIterable<Event> {
  readonly #servers: Servers;
  readonly #onClose: () => void;
  readonly #continuity = new Continuity();
  #request: SubscribeRequest;
  #cursor: Uint8Array;
  #server: number;
  #attempt: Attempt | undefined;
  #first: SubscribeResponse | undefined;
  #outage: LonjaError | undefined;
  #refusal: LonjaError | undefined;
  #unmatched: readonly Unmatched[] = [];
  #opened = false;
  #finished = false;
  #closed = false;
  #inThePast = false;
  #failures = 0;
  #retryAtMs = 0;
  #wake = () => {};

  private constructor(servers: Servers, request: SubscribeRequest, onClose: () => void) {
    this.#servers = servers;
    this.#server = servers.preferred;
    this.#request = { ...request };
    this.#request.heartbeatIntervalMs ||= Math.min(Math.floor(servers.silenceMs / 3), 1000);
    this.#cursor = request.cursor;
    this.#onClose = onClose;
  }

  /** @internal Resolves once a server has accepted. It is in `open` until it is closed. */
  static async start(servers: Servers, request: SubscribeRequest, open: Set<Subscription>) {
    const started: Subscription = new Subscription(servers, request, () => open.delete(started));
    open.add(started);
    started.#first = await started.#next(Infinity);
    return started;
  }

  /** Where a later subscription would resume: after the last response read to its end. */
  get cursor(): Uint8Array {
    return this.#cursor;
  }

  /** Why there is no server at present; undefined while there is one. */
  get outage(): LonjaError | undefined {
    return this.#outage;
  }

  /** The ids and globs that matched nothing when the current state was last sent. */
  get unmatched(): readonly Unmatched[] {
    return this.#unmatched;
  }

  /** Whether nothing more will come: it was closed, or read to the end that it was given. */
  get closed(): boolean {
    return this.#closed || (this.#finished && !this.#first);
  }

  /** The events that came together, or undefined if none come in time. A heartbeat has none. */
  async poll(timeoutMs = Infinity): Promise<SubscribeResponse | undefined> {
    const response = await this.#next(timeoutMs);
    this.#markRead(response);
    return response;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Event, void> {
    try {
      for (let got = await this.#next(Infinity); got; got = await this.#next(Infinity)) {
        const last = got.events.at(-1);
        for (const event of got.events) {
          if (this.#closed) {
            return;
          }
          if (event === last) {
            this.#markRead(got);
          }
          yield event;
        }
        this.#markRead(got);
      }
    } finally {
      this.close();
    }
  }

  /** Changes the open stream, and those that follow it. */
  async update(init: MessageInitShape<typeof UpdateSubscriptionRequestSchema>): Promise<void> {
    const change = create(
      UpdateSubscriptionRequestSchema,
      checked(UpdateSubscriptionRequestSchema, init),
    );
    changed(this.#request, change);
    const asked = this.#attempt;
    const told = await asked?.update(change);
    this.#request = changed(this.#request, change);
    if (!told || this.#attempt !== asked) {
      this.#attempt?.cancel();
    }
  }

  close(): void {
    this.#closed = true;
    this.#release();
  }

  #release(): void {
    this.#attempt?.cancel();
    this.#onClose();
    this.#wake();
  }

  #markRead(response: SubscribeResponse | undefined): void {
    if (response?.cursor.length) {
      this.#cursor = response.cursor;
    }
  }

  async #next(timeoutMs: number): Promise<SubscribeResponse | undefined> {
    const deadlineMs = performance.now() + timeoutMs;
    if (timeoutMs <= 0) {
      await setImmediate(); // A loop of poll(0) must still let the socket be read.
    }
    try {
      while (!this.closed) {
        const response = this.#first ?? this.#take();
        this.#first = undefined;
        if (response || performance.now() >= deadlineMs) {
          return response;
        }
        await this.#waitUntil(Math.min(deadlineMs, this.#attempt?.dueMs ?? this.#retryAtMs));
      }
      return undefined;
    } catch (error) {
      this.#release();
      throw error;
    }
  }

  async #waitUntil(timeMs: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      timer = setTimeout(resolve, Math.max(0, timeMs - performance.now()));
    });
    clearTimeout(timer);
  }

  #take(): SubscribeResponse | undefined {
    if (this.#refusal) {
      throw this.#refusal;
    }
    if (!this.#attempt) {
      if (performance.now() < this.#retryAtMs) {
        return undefined;
      }
      this.#continuity.onNewStream();
      this.#attempt = new Attempt(this.#servers, this.#server, this.#request, () => this.#wake());
    }
    const arrival = this.#attempt.take();
    return arrival instanceof LonjaError
      ? this.#lost(this.#attempt, arrival)
      : arrival && this.#received(arrival);
  }

  #received(response: SubscribeResponse): SubscribeResponse {
    this.#outage = undefined;
    this.#failures = 0;
    this.#opened = true;
    this.#servers.preferred = this.#server;
    this.#inThePast = response.past && !response.caughtUp;
    if (response.cursor.length > 0) {
      // A copy: the original is a view, which would keep the whole response in memory.
      response.cursor = this.#request.cursor = Uint8Array.from(response.cursor);
    }
    if (response.caughtUp) {
      this.#request.fromNs = 0n;
    }
    if (response.synced) {
      this.#unmatched = response.unmatched;
    }
    if (response.finished) {
      this.#finished = true;
      this.#release();
    }
    response.events = response.events.filter((event) => this.#continuity.admit(event));
    return response;
  }

  /** Moves on to the next server. The first failure after a good stream gives the stale books. */
  #lost(attempt: Attempt, error: LonjaError): SubscribeResponse | undefined {
    attempt.cancel();
    const { addresses } = this.#servers;
    const why = `lost the server at ${addresses[this.#server]}: ${error.message}`;
    this.#attempt = undefined;
    this.#outage = error;
    this.#server = (this.#server + 1) % addresses.length;
    const rounds = Math.floor(this.#failures++ / addresses.length);
    const triedAll = this.#failures % addresses.length === 0;
    const isFull = error.code === "RESOURCE_EXHAUSTED" && !attempt.accepted;
    const couldSpin = attempt.accepted && performance.now() - attempt.startedMs < 1000;
    if ((triedAll && !this.#opened) || !(isFull || hasCode(error, ...PASSING))) {
      this.#refusal = error;
    } else if (triedAll || couldSpin) {
      const longestMs = Math.min(FIRST_PAUSE_MS * 2 ** rounds, LONGEST_PAUSE_MS);
      this.#retryAtMs = performance.now() + (longestMs * (1 + Math.random())) / 2;
    }
    return attempt.accepted && !this.#inThePast
      ? create(SubscribeResponseSchema, { events: this.#continuity.distrustBooks(why) })
      : undefined;
  }
}

/** The request that would open the stream as it is after the change. */
function changed(request: SubscribeRequest, change: UpdateSubscriptionRequest): SubscribeRequest {
  const tidy = (pattern: string) => pattern.trim().replace(/\s+/g, " ");
  const removed = new Set(change.remove.map(tidy));
  const isEverything = request.instruments.length + request.define.length === 0;
  const kept = (isEverything ? ["*"] : request.instruments.map(tidy)).filter(
    (p) => !removed.has(p),
  );
  const instruments = [...new Set([...kept, ...change.add.map(tidy)])];
  const defined = [...request.define.filter((d) => !removed.has(`MY:${d.name}`)), ...change.define];
  const define = [...new Map(defined.map((d) => [d.name, d])).values()];
  if (instruments.length + define.length === 0) {
    throw new RangeError("nothing would be left: close the subscription instead");
  }
  return { ...request, instruments, define, depth: change.depth ?? request.depth };
}
