import assert from "node:assert/strict";
import { test } from "node:test";
import { status } from "@grpc/grpc-js";
import { BookState, Client, continuous, ReasonCode } from "lonja";
import { book, event, HANG, response, scriptedServer } from "./scripted.js";

const trade = (id, source, more) => event("trade", { id, ...more }, source);
const cancel = (id) => event("tradeCancel", { id });
const text = (bytes) => Buffer.from(bytes).toString();

async function pair(t, first, second = [HANG]) {
  const [a, b] = [await scriptedServer(t, first), await scriptedServer(t, second)];
  const client = new Client([a.address, b.address], { timeoutMs: 60_000, silenceMs: 60_000 });
  t.after(() => client.close());
  return { a, b, client };
}

function summary({ body }) {
  return body.case === "book" ? BookState[body.value.state] : (body.value.id ?? body.case);
}

async function read(subscription, count, seen = []) {
  for await (const event of subscription) {
    if (seen.push(event) === count) break;
  }
  return seen.map(summary);
}

test("losing the server makes books stale, and resumes on the next", async (t) => {
  const { b, client } = await pair(
    t,
    [response("c1", [book, trade("t1")]), status.UNAVAILABLE],
    [response("c2", [trade("t1"), cancel("t1"), event("gap", {}), book]), HANG],
  );
  const seen = [];
  const summaries = await read(await client.subscribe(), 6, seen);
  assert.deepEqual(summaries, ["LIVE", "t1", "STALE", "t1", "gap", "LIVE"]);
  assert.equal(seen[3].body.case, "tradeCancel");
  assert.equal(seen[2].body.value.reason.code, ReasonCode.DISCONNECTED);
  assert.deepEqual(seen[2].body.value.bids, seen[0].body.value.bids);
  assert.equal(text(b.requests[0].cursor), "c1");
});

test("another server's overlap is dropped, even under other ids", async (t) => {
  const news = event("news", { headline: "Halt" });
  const intra = (volume) => trade(`i${volume}`, "intra", { sessionVolume: volume });
  const { client } = await pair(
    t,
    [response("1", [trade("f7", "fix", { sessionVolume: 7n }), news, news])],
    [response("2", [intra(7n), news, intra(8n), cancel("i7"), news]), HANG],
  );
  assert.deepEqual(await read(await client.subscribe(), 6), [
    "f7",
    "news",
    "news",
    "i8",
    "f7",
    "news",
  ]);
});

test("without session volumes, each trade is matched once by its time", async (t) => {
  const at = (second, id) => ({ ...trade(id, id[0]), venueTimeNs: second * 1_000_000_000n });
  const { client } = await pair(
    t,
    [response("1", [at(10n, "i1"), at(10n, "i2")])],
    [response("2", [at(7n, "f0"), at(10n, "f1"), at(10n, "f2"), at(10n, "f3")]), HANG],
  );
  assert.deepEqual(await read(await client.subscribe(), 4), ["i1", "i2", "f0", "f3"]);
});

test("silence counts as loss, and the next try uses a new connection", async (t) => {
  const a = await scriptedServer(
    t,
    [response("1", [book]), HANG],
    [response("2", [trade("t1")]), HANG],
  );
  const client = new Client(a.address, { timeoutMs: 60_000, silenceMs: 750 });
  const seen = [];
  assert.deepEqual(await read(await client.subscribe(), 3, seen), ["LIVE", "STALE", "t1"]);
  assert.match(seen[1].body.value.reason.text, /nothing came for 0.75 s/);
  assert.equal(new Set(a.peers).size, 2);
  assert.equal(a.requests[0].heartbeatIntervalMs, 250);
});

test("a refusal is thrown only after the stale books", async (t) => {
  const { client } = await pair(t, [response("1", [book]), status.UNAUTHENTICATED]);
  const seen = [];
  await assert.rejects(read(await client.subscribe(), 9, seen), { code: "UNAUTHENTICATED" });
  assert.deepEqual(seen.map(summary), ["LIVE", "STALE"]);
});

test("a full server is passed over, but falling behind is an error", async (t) => {
  const full = status.RESOURCE_EXHAUSTED;
  const { client } = await pair(t, [full], [response("1"), full]);
  await assert.rejects(read(await client.subscribe(), 1), { code: "RESOURCE_EXHAUSTED" });
});

test("subscribing rejects if no server answers", async (t) => {
  const { client } = await pair(t, [status.UNAVAILABLE], [status.UNAVAILABLE]);
  await assert.rejects(client.subscribe(), { name: "LonjaError", code: "UNAVAILABLE" });
});

test("the cursor never runs ahead of the reader", async (t) => {
  const { client } = await pair(t, [response("1", [trade("t1"), trade("t2")], { finished: true })]);
  const events = await client.subscribe({ cursor: Buffer.from("0") });
  const cursors = [];
  for await (const _ of events) cursors.push(text(events.cursor));
  assert.deepEqual(cursors, ["0", "1"]);
});

test("an update outlives the stream", async (t) => {
  const { a, b, client } = await pair(
    t,
    [response("1"), HANG],
    [response("2", [trade("t1")]), HANG],
  );
  const [old, fresh] = [continuous("old", "X:A"), continuous("new", "X:B")];
  const events = await client.subscribe({ define: [old] });
  await events.update({ add: ["X:C  1", "X:D"], remove: [old.id], define: [fresh], depth: 3 });
  await events.update({ remove: ["X:C 1"] });
  await assert.rejects(events.update({ remove: [fresh.id, "X:D"] }), /nothing would be left/);
  a.stop();
  assert.deepEqual(await read(events, 1), ["t1"]);
  const { instruments, define, depth } = b.requests[0];
  assert.deepEqual([instruments, define.map((d) => d.name), depth], [["X:D"], ["new"], 3]);
});

test("the past is never made stale, and its end ends the iteration", async (t) => {
  const { b, client } = await pair(
    t,
    [response("1", [book], { past: true }), status.UNAVAILABLE],
    [response("2", [trade("t1")], { past: true, finished: true })],
  );
  assert.deepEqual(await read(await client.subscribe({ fromNs: 5n, toNs: 9n }), 9), ["LIVE", "t1"]);
  assert.equal(b.requests[0].fromNs, 5n);
});

test("a stream that has caught up resumes as a live one", async (t) => {
  const caughtUp = response("1", [book], { past: true, caughtUp: true });
  const { b, client } = await pair(t, [caughtUp], [response("2", [book]), HANG]);
  assert.deepEqual(await read(await client.subscribe({ fromNs: 5n }), 3), [
    "LIVE",
    "STALE",
    "LIVE",
  ]);
  assert.equal(b.requests[0].fromNs, 0n);
});

test("a poll times out, and closing the client ends the iteration", async (t) => {
  const { client } = await pair(t, [response("1"), HANG]);
  const events = await client.subscribe();
  assert.deepEqual((await events.poll()).events, []);
  assert.equal(await events.poll(10), undefined);
  const reading = read(events, 1);
  client.close();
  assert.deepEqual(await reading, []);
});
