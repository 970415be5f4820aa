import type { ClientReadableStream } from "@grpc/grpc-js";
import {
  MarketDataService,
  type SubscribeRequest,
  type SubscribeResponse,
  type UpdateSubscriptionRequest,
} from "./gen/api.js";
import { type Connection, errorOf, hasCode, LonjaError, type Servers } from "./servers.js";

/** If the program has kept the event loop busy, what came meanwhile is still in the socket. */
const LAST_LOOK_MS = 50;

/** One Subscribe call, on a connection of its own. gRPC reads a few responses ahead. */
export class Attempt {
  accepted = false;
  dueMs = 0;
  readonly startedMs = performance.now();
  readonly #servers: Servers;
  readonly #connection: Connection;
  readonly #call: ClientReadableStream<SubscribeResponse>;
  #subscriptionId = "";
  #patienceMs = 0;
  #overdue = false;
  #end: LonjaError | undefined;

  constructor(servers: Servers, index: number, request: SubscribeRequest, wake: () => void) {
    this.#servers = servers;
    this.#expectWithin(servers.timeoutMs);
    this.#connection = servers.connect(index);
    try {
      this.#call = this.#connection.stream(MarketDataService.method.subscribe, request);
    } catch (error) {
      this.#connection.close();
      throw error;
    }
    this.#call.on("readable", wake).on("status", (status) => {
      this.#end = status.code === 0 ? new LonjaError("OK", "the stream ended") : errorOf(status);
      this.#connection.close();
      wake();
    });
  }

  /** The next response, or why the call is over, or nothing for now. */
  take(): SubscribeResponse | LonjaError | undefined {
    const response: SubscribeResponse | null = this.#call.read();
    const nowMs = performance.now();
    if (response) {
      this.accepted = true;
      this.#expectWithin(response.past ? this.#servers.timeoutMs : this.#servers.silenceMs);
      this.#subscriptionId ||= response.subscriptionId;
      return response;
    }
    if (this.#end || nowMs < this.dueMs) {
      return this.#end;
    }
    if (this.#overdue) {
      return new LonjaError("UNAVAILABLE", `nothing came for ${this.#patienceMs / 1000} s`);
    }
    this.#overdue = true;
    this.dueMs = nowMs + LAST_LOOK_MS;
    return undefined;
  }

  /** Tells the server of a change. False if the stream is gone; throws if it is refused. */
  async update(change: UpdateSubscriptionRequest): Promise<boolean> {
    if (!this.accepted || this.#end) {
      return false;
    }
    try {
      await this.#connection.unary(
        MarketDataService.method.updateSubscription,
        { ...change, subscriptionId: this.#subscriptionId },
        this.#servers.timeoutMs,
      );
      return true;
    } catch (error) {
      if (hasCode(error, "UNAVAILABLE", "DEADLINE_EXCEEDED", "NOT_FOUND", "CANCELLED")) {
        return false;
      }
      throw error;
    }
  }

  cancel(): void {
    this.#call.cancel();
  }

  #expectWithin(patienceMs: number): void {
    this.#patienceMs = patienceMs;
    this.#overdue = false;
    this.dueMs = performance.now() + patienceMs - LAST_LOOK_MS;
  }
}
