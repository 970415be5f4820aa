// Against a real server and a moving simulated market, which NodeClientTest starts.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { BookState, Client, decimal, EventType, FeedState, price, spread } from "lonja";

const { env } = process;
const TRADES = { instruments: ["XMRV:*"], types: [EventType.TRADE] };

function connect(t, names = ["SERVER"], options = {}) {
  const servers = names.map((name) => env[`LONJA_${name}`]);
  const client = new Client(servers, { timeoutMs: 60_000, silenceMs: 60_000, ...options });
  t.after(() => client.close());
  return client;
}

async function collect(items, isLast = () => false) {
  const all = [];
  for await (const item of items) {
    if (isLast(item, all.push(item))) break;
  }
  return all;
}

describe("with a real server", { skip: !env.LONJA_SERVER && "needs ./mvnw verify" }, () => {
  test("instruments come page by page, and errors have their code", async (t) => {
    const client = connect(t);
    const futures = await client.instruments({ instruments: ["XMRV:FIBX*"], pageSize: 1 });
    assert.equal(futures.map((future) => decimal(future.multiplier)).join(), "10,10");
    assert.equal((await client.feeds()).feeds[0].state, FeedState.LIVE);
    await assert.rejects(client.snapshot({ instruments: ["XMRV:NOSUCH"] }), { code: "NOT_FOUND" });
  });

  test("a spread is priced from its legs", async (t) => {
    const client = connect(t);
    const legs = (await client.curve({ underlying: "IBX" })).futures.map((f) => f.instrument);
    const roll = spread("roll", { [legs[0]]: 1, [legs[1]]: -1 });
    let states = [];
    const best = (id, side) =>
      price(states.find((state) => state.instrument === id)?.book.body.value[side][0]?.priceNanos);
    // A side of a moving book can be empty for a moment.
    while (!best(roll.id, "bids")) {
      states = (await client.snapshot({ instruments: legs, define: [roll] })).instruments;
    }
    assert.equal(
      `${best(roll.id, "bids")}`,
      `${best(legs[0], "bids").minus(best(legs[1], "asks"))}`,
    );
    const { rows } = await client.chain({ underlying: "IBX" });
    assert.ok(rows.some((row) => row.strikeNanos === 15_500_000_000_000n && row.call));
  });

  test("a stream can be changed, and tells of a misspelt id", async (t) => {
    const client = connect(t);
    const [{ id }] = await client.instruments({ instruments: ["XMRV:FB10*"] });
    const events = await client.subscribe({
      instruments: [id.toLowerCase()],
      types: [EventType.BOOK],
    });
    assert.equal(events.unmatched[0].suggestion, id);
    await events.update({ add: [id] });
    assert.equal((await collect(events, () => true))[0].instrument, id);
  });

  test("a client cut off 20 times has the trades of one never cut", async (t) => {
    const steady = await connect(t).subscribe(TRADES);
    const { cursor } = await steady.poll();
    const other = connect(t, ["CUT"]);
    let cut;
    while (!cut) {
      cut = await other.subscribe({ ...TRADES, cursor }).catch(() => undefined);
    }
    const got = [];
    for (let cuts = 0; cuts < 20 || got.length < 100; cuts += cut.outage ? 1 : 0) {
      got.push(...(await cut.poll()).events);
    }
    assert.deepEqual(got, await collect(steady, (_, count) => count === got.length));
    assert(got.every((event) => event.body.case === "trade"));
  });

  test("a frozen path makes books stale, and the next server takes over", async (t) => {
    const client = connect(t, ["FROZEN", "SERVER"], { silenceMs: 1000 });
    const events = await client.subscribe({ instruments: ["XMRV:FIBX*"], types: [EventType.BOOK] });
    let reason;
    await collect(events, ({ body }) => {
      reason ??= body.value.reason?.text;
      return reason && body.value.state === BookState.LIVE;
    });
    assert.match(reason, /nothing came for 1 s/);
  });

  test("mutual TLS and a token", async (t) => {
    const tls = { ca: env.LONJA_CA, certificate: env.LONJA_CERTIFICATE, key: env.LONJA_KEY };
    const feeds = (options) =>
      connect(t, ["SECURE"], { token: env.LONJA_TOKEN, ...options }).feeds();
    assert.equal((await feeds({ tls })).feeds[0].market, "XMRV");
    await feeds({ tls, token: `\ufeff${env.LONJA_TOKEN}\r\n` });
    await assert.rejects(feeds({ tls, token: "wrong" }), { code: "UNAUTHENTICATED" });
    await assert.rejects(feeds({ tls: { ca: tls.ca } }), { code: "UNAVAILABLE" });
  });

  test("history repeats what was live", async (t) => {
    const client = connect(t);
    const seen = await collect(await client.subscribe(TRADES), (_, count) => count === 50);
    const [fromNs, toNs] = [seen[0].receiveTimeNs + 1n, seen.at(-1).receiveTimeNs];
    const expected = seen.filter((e) => fromNs <= e.receiveTimeNs && e.receiveTimeNs < toNs);
    const past = await collect(await client.subscribe({ ...TRADES, fromNs, toNs }));
    assert.deepEqual(
      past.map((e) => e.body),
      expected.map((e) => e.body),
    );

    const grid = { instruments: ["XMRV:FIBX*"], fromNs, toNs: fromNs + 2_000_000n, intervalMs: 1 };
    const points = await collect(client.sample(grid));
    assert.deepEqual(
      points.map((point) => point.timeNs - fromNs),
      [0n, 1_000_000n],
    );
    await assert.rejects(collect(client.sample({ fromNs })), { code: "INVALID_ARGUMENT" });
    assert((await client.coverage()).some((span) => span.recorded));
  });
});
