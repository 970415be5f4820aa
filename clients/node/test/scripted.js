import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import * as grpc from "@grpc/grpc-js";
import { BookState, SubscribeRequestSchema, SubscribeResponseSchema } from "lonja";

export const HANG = Symbol("hang");

export function response(cursor, events = [], more = {}) {
  const fields = { cursor: Buffer.from(cursor), events, subscriptionId: "id", ...more };
  return create(SubscribeResponseSchema, fields);
}

export function event(kind, value, source = "fix") {
  return { instrument: "X:A", source, body: { case: kind, value } };
}

export const book = event("book", {
  state: BookState.LIVE,
  bids: [{ priceNanos: 100n, size: 5n }],
});

/**
 * A gRPC server on a real socket that answers each Subscribe with the next of its scripts: a list
 * of responses, which may end with a status code or with HANG.
 */
export async function scriptedServer(t, ...scripts) {
  const server = new grpc.Server();
  const seen = { requests: [], peers: [], stop: () => server.forceShutdown() };
  const subscribe = (call) => {
    seen.requests.push(call.request);
    seen.peers.push(call.getPeer());
    for (const step of scripts.shift()) {
      if (step === HANG) return;
      if (typeof step === "number") return call.emit("error", { code: step, details: "scripted" });
      call.write(step);
    }
    call.end();
  };
  const encode = (message) => Buffer.from(toBinary(SubscribeResponseSchema, message));
  const decode = (bytes) => fromBinary(SubscribeRequestSchema, bytes);
  const service = "/lonja.v1.MarketDataService";
  server.register(`${service}/Subscribe`, subscribe, encode, decode, "serverStream");
  const agree = (_call, reply) => reply(null, "");
  server.register(`${service}/UpdateSubscription`, agree, Buffer.from, String, "unary");
  const port = await new Promise((resolve) =>
    server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (_, p) => resolve(p)),
  );
  t.after(seen.stop);
  return { ...seen, address: `127.0.0.1:${port}` };
}
