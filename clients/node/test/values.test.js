import assert from "node:assert/strict";
import { test } from "node:test";
import { Client, decimal, price, size, spread } from "lonja";

test("decimals are exact and plain", () => {
  const prices = [1_233_000_000n, 56_000_000_000_000n, -(2n ** 63n), 1n, 0n].map((n) => price(n));
  assert.equal(prices.join(" "), "1.233 56000 -9223372036.854775808 0.000000001 0");
  assert.equal(price(undefined), undefined);
  assert.equal(`${price(100_000_000n).plus(price(200_000_000n))}`, "0.3");
  assert.equal(`${size(150n, 2)} ${decimal({ mantissa: 12n, exponent: 3 })}`, "1.5 12000");
});

test("a spread takes numbers of any type without rounding", () => {
  const fx = { EURMXN: "F:X", EURUSD: 1n };
  const { id, formula } = spread("s", { "A:1": 0.1, "A:2": "-60" }, { fx, tick: 0.05 });
  assert.equal(id, "MY:s");
  assert.equal(formula.value.legs.map((leg) => decimal(leg.ratio)).join(), "0.1,-60");
  assert.equal(formula.value.fx.map((rate) => rate.source.case).join(), "instrument,fixed");
  assert.equal(formula.value.tickNanos, 50_000_000n);
  for (const tick of ["1,5", Number.NaN, "1e999999999", 2n ** 63n + 1n, "1e-10"]) {
    assert.throws(() => spread("s", {}, { tick }), /not a|too many digits/);
  }
});

test("mistakes are named before anything is sent", async () => {
  assert.throws(() => new Client("localhost"), /not HOST:PORT/);
  assert.throws(() => new Client("127.0.0.1:1", { token: "two words" }), /one word/);
  const client = new Client("127.0.0.1:1");
  await assert.rejects(client.subscribe("X:A"), /a request is an object/);
  await assert.rejects(client.subscribe({ instrument: "X:A" }), /'instrument' is not a field/);
  await assert.rejects(client.snapshot({ instruments: "X:A" }), /must be an array/);
  await assert.rejects(client.subscribe({ depth: -1 }), /depth/);
  client.close();
});
