import { readFileSync } from "node:fs";
import {
  create,
  type DescMessage,
  type DescMethod,
  fromBinary,
  type MessageInitShape,
  type MessageShape,
  toBinary,
} from "@bufbuild/protobuf";
import * as grpc from "@grpc/grpc-js";
import { checked } from "./requests.js";

const SHORTEST_SILENCE_MS = 750;
const CHANNEL_OPTIONS: grpc.ChannelOptions = {
  "grpc.max_receive_message_length": 64 << 20,
  "grpc.enable_retries": 0,
  "grpc.service_config_disable_resolution": 1,
  // For samples, which have no heartbeats to go by.
  "grpc.keepalive_time_ms": 10_000,
  "grpc.keepalive_timeout_ms": 10_000,
  // A new channel must make a new connection, and not share a frozen one.
  "grpc.use_local_subchannel_pool": 1,
};

/** TLS, from PEM files. `{}` is enough for a certificate from a public authority. */
export interface Tls {
  /** The authorities to trust, in place of Node's own list. */
  ca?: string;
  /** The client's certificate, for mutual TLS. */
  certificate?: string;
  /** That certificate's key. */
  key?: string;
}

export interface ClientOptions {
  /** A bearer token to send with every call. */
  token?: string;
  tls?: Tls;
  /** How long a server may take to answer a call: 5,000 unless set, and at least 2,000. */
  timeoutMs?: number;
  /**
   * How long an open stream may be silent before its server counts as lost: at least 750. Unless
   * set, it is 750 with several servers, and the timeout with one.
   */
  silenceMs?: number;
}

/** A refusal or a failure. */
export class LonjaError extends Error {
  override readonly name = "LonjaError";

  constructor(
    /** The name of a gRPC status, such as `UNAVAILABLE`. */
    readonly code: keyof typeof grpc.status,
    message: string,
  ) {
    super(message);
  }
}

export function errorOf({ code, details }: grpc.StatusObject): LonjaError {
  return new LonjaError(grpc.status[code] as keyof typeof grpc.status, details);
}

type Method<I extends DescMessage, O extends DescMessage> = DescMethod & { input: I; output: O };

/** One connection to one server. */
export class Connection {
  readonly #client: grpc.Client;
  readonly #metadata = new grpc.Metadata();

  constructor(address: string, credentials: grpc.ChannelCredentials, token: string) {
    this.#client = new grpc.Client(`dns:///${address}`, credentials, CHANNEL_OPTIONS);
    if (token) {
      this.#metadata.set("authorization", `Bearer ${token}`);
    }
  }

  unary<I extends DescMessage, O extends DescMessage>(
    method: Method<I, O>,
    request: MessageInitShape<I>,
    timeoutMs: number,
  ): Promise<MessageShape<O>> {
    return new Promise((resolve, reject) => {
      const options = { deadline: Date.now() + timeoutMs };
      this.#client.makeUnaryRequest(
        ...this.#arguments(method, request),
        options,
        (error, response) => (response ? resolve(response) : reject(error && errorOf(error))),
      );
    });
  }

  stream<I extends DescMessage, O extends DescMessage>(
    method: Method<I, O>,
    request: MessageInitShape<I>,
  ): grpc.ClientReadableStream<MessageShape<O>> {
    // Readers learn of a failure from the status, or by iterating.
    return this.#client
      .makeServerStreamRequest(...this.#arguments(method, request))
      .on("error", () => {});
  }

  /** Calls in progress go on. */
  close(): void {
    this.#client.close();
  }

  #arguments<I extends DescMessage, O extends DescMessage>(
    method: Method<I, O>,
    request: MessageInitShape<I>,
  ) {
    // Encoded here: gRPC would report a bad field as INTERNAL, which looks like a broken connection.
    const bytes = Buffer.from(
      toBinary<I>(method.input, create<I>(method.input, checked<I>(method.input, request))),
    );
    return [
      `/${method.parent.typeName}/${method.name}`,
      (data: Buffer) => data,
      (data: Buffer) => fromBinary<O>(method.output, data),
      bytes,
      this.#metadata,
    ] as const;
  }
}

/** The servers of one client. Calls go first to the one that last answered. */
export class Servers {
  readonly timeoutMs: number;
  readonly silenceMs: number;
  preferred = 0;
  readonly #token: string;
  readonly #credentials: grpc.ChannelCredentials;
  readonly #connections = new Map<number, Connection>();
  #closed = false;

  constructor(
    readonly addresses: readonly string[],
    { token = "", tls, timeoutMs = 5000, silenceMs }: ClientOptions,
  ) {
    if (addresses.length === 0) {
      throw new TypeError("give at least one server, as in 127.0.0.1:7700");
    }
    for (const address of addresses) {
      if (!/^([\w.-]+|\[[\w:.%]+]):\d{1,5}$/.test(address)) {
        throw new TypeError(`'${address}' is not HOST:PORT, as in 127.0.0.1:7700`);
      }
    }
    if (!/^[!-~]*$/.test(token.trim())) {
      throw new TypeError("a token is one word of printable ASCII");
    }
    if (!(timeoutMs >= 2000 && timeoutMs < 2 ** 31)) {
      throw new RangeError("the timeout must be from 2 s to 24 days");
    }
    this.silenceMs = silenceMs ?? (addresses.length > 1 ? SHORTEST_SILENCE_MS : timeoutMs);
    if (!(this.silenceMs >= SHORTEST_SILENCE_MS && this.silenceMs < 2 ** 31)) {
      throw new RangeError("the silence must be from 750 ms to 24 days");
    }
    this.timeoutMs = timeoutMs;
    this.#token = token.trim();
    this.#credentials = tls ? credentials(tls) : grpc.credentials.createInsecure();
  }

  /** A connection of the caller's own. */
  connect(index: number): Connection {
    if (this.#closed) {
      throw new LonjaError("CANCELLED", "the client is closed");
    }
    return new Connection(this.addresses[index] ?? "", this.#credentials, this.#token);
  }

  /** Gives the work to each server in turn, until one answers. */
  async onAny<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const first = this.preferred;
    for (let tried = 1; ; tried++) {
      const index = (first + tried - 1) % this.addresses.length;
      const connection = this.#connections.get(index) ?? this.connect(index);
      this.#connections.set(index, connection);
      try {
        const result = await work(connection);
        this.preferred = index;
        return result;
      } catch (error) {
        if (!hasCode(error, "UNAVAILABLE", "DEADLINE_EXCEEDED")) {
          throw error;
        }
        if (this.#connections.get(index) === connection) {
          this.#connections.delete(index);
          connection.close();
        }
        if (tried === this.addresses.length) {
          throw error;
        }
      }
    }
  }

  close(): void {
    this.#closed = true;
    for (const connection of this.#connections.values()) {
      connection.close();
    }
    this.#connections.clear();
  }
}

export function hasCode(error: unknown, ...codes: LonjaError["code"][]): boolean {
  return error instanceof LonjaError && codes.includes(error.code);
}

function credentials({ ca, certificate, key }: Tls): grpc.ChannelCredentials {
  if ((certificate === undefined) !== (key === undefined)) {
    throw new TypeError("give both a certificate and its key, or neither");
  }
  return grpc.credentials.createSsl(pem(ca), pem(key), pem(certificate));
}

function pem(path: string | undefined): Buffer | null {
  const data = path === undefined ? null : readFileSync(path);
  if (data && !data.includes("-----BEGIN ")) {
    throw new TypeError(`${path} is not a PEM file`);
  }
  return data?.subarray(data.indexOf("-----BEGIN ")) ?? null; // Past any byte-order mark.
}
