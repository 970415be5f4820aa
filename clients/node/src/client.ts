import {
  create,
  type DescMessage,
  type DescMethod,
  type MessageInitShape as Init,
  type MessageShape,
} from "@bufbuild/protobuf";
import type { ServiceError } from "@grpc/grpc-js";
import * as api from "./gen/api.js";
import { checked } from "./requests.js";
import { type ClientOptions, errorOf, Servers } from "./servers.js";
import { Subscription } from "./subscription.js";

const { method: marketData } = api.MarketDataService;
const { method: history } = api.HistoryService;

/** A connection to Lonja: one server, or several that are tried in turn. */
export class Client {
  readonly #servers: Servers;
  readonly #subscriptions = new Set<Subscription>();

  /** Each server is `HOST:PORT`. It connects when it is first used. */
  constructor(servers: string | readonly string[], options: ClientOptions = {}) {
    this.#servers = new Servers([servers].flat(), options);
  }

  /**
   * Streams the current state, then every update. It rejects if no server accepts; from then on the
   * subscription outlives any loss of a server.
   */
  async subscribe(request: Init<typeof api.SubscribeRequestSchema> = {}): Promise<Subscription> {
    const whole = create(api.SubscribeRequestSchema, checked(api.SubscribeRequestSchema, request));
    return Subscription.start(this.#servers, whole, this.#subscriptions);
  }

  /** Every instrument that the request selects, in order of id, however many pages they fill. */
  async instruments(
    request: Init<typeof api.ListInstrumentsRequestSchema> = {},
  ): Promise<api.Instrument[]> {
    const all: api.Instrument[] = [];
    let pageToken = "";
    do {
      const page = await this.call(marketData.listInstruments, { ...request, pageToken });
      all.push(...page.instruments);
      pageToken = page.nextPageToken;
    } while (pageToken);
    return all;
  }

  /** The state of instruments at one sequence number, now or at a time in the past. */
  snapshot(
    request: Init<typeof api.GetSnapshotRequestSchema> = {},
  ): Promise<api.GetSnapshotResponse> {
    return this.call(marketData.getSnapshot, request);
  }

  /** The futures on an underlying, by expiry. */
  curve(request: Init<typeof api.GetCurveRequestSchema>): Promise<api.GetCurveResponse> {
    return this.call(marketData.getCurve, request);
  }

  /** The options on an underlying, by expiry and strike. */
  chain(request: Init<typeof api.GetChainRequestSchema>): Promise<api.GetChainResponse> {
    return this.call(marketData.getChain, request);
  }

  /** The health and the counters of every feed. */
  feeds(): Promise<api.ListFeedsResponse> {
    return this.call(marketData.listFeeds, {});
  }

  /** The ranges of time that the journal holds, and the holes between them. */
  async coverage(): Promise<api.Span[]> {
    return (await this.call(history.getCoverage, {})).spans;
  }

  /** What was known at each point of a time grid. It throws if the server is lost on the way. */
  async *sample(
    request: Init<typeof api.SampleRequestSchema>,
  ): AsyncGenerator<api.SampleResponse, void> {
    const fail = (error: ServiceError) => Promise.reject(errorOf(error));
    let { call, points, next } = await this.#servers.onAny(async (connection) => {
      const call = connection.stream(history.sample, request);
      const points = call[Symbol.asyncIterator]();
      return { call, points, next: await points.next().catch(fail) };
    });
    try {
      for (; !next.done; next = await points.next().catch(fail)) {
        yield next.value;
      }
    } finally {
      call.cancel();
    }
  }

  /** Makes any unary call of the API, such as `OperationsService.method.operateFeed`. */
  call<I extends DescMessage, O extends DescMessage>(
    method: DescMethod & { methodKind: "unary"; input: I; output: O },
    request: Init<I>,
  ): Promise<MessageShape<O>> {
    return this.#servers.onAny((connection) =>
      connection.unary<I, O>(method, request, this.#servers.timeoutMs),
    );
  }

  /** Closes the connections, which ends every subscription. */
  close(): void {
    for (const subscription of this.#subscriptions) {
      subscription.close();
    }
    this.#servers.close();
  }
}
