import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { type CrossInstrument, CrossInstrumentSchema } from "./gen/api.js";
import { type Numeric, toDecimal, toNanos } from "./values.js";

/** An instrument for a request's `define`, with the id that its events will have. */
export type Defined = CrossInstrument & { readonly id: string };

export interface SpreadOptions {
  /** The currency to convert every leg to. */
  currency?: string;
  /** For each pair, such as `EURMXN`, a fixed rate or the id of an instrument. */
  fx?: Record<string, Numeric>;
  /** Whether to price in money, and not in points. */
  multipliers?: boolean;
  /** The step to which prices are rounded, against the taker. */
  tick?: Numeric;
}

/** A weighted sum of prices, with implied depth. `legs` holds each leg's id and signed ratio. */
export function spread(
  name: string,
  legs: Record<string, Numeric>,
  { currency, fx = {}, multipliers, tick = 0 }: SpreadOptions = {},
): Defined {
  return define(name, {
    case: "spread",
    value: {
      legs: Object.entries(legs).map(([instrument, n]) => ({ instrument, ratio: toDecimal(n) })),
      fx: Object.entries(fx).map(([pair, rate]) => ({
        pair,
        source:
          typeof rate === "string" && rate.includes(":")
            ? { case: "instrument", value: rate }
            : { case: "fixed", value: toDecimal(rate) },
      })),
      currency,
      multipliers,
      tickNanos: toNanos(tick),
    },
  });
}

/** The live books of the same product on several markets, as one. */
export function merged(name: string, ...instruments: string[]): Defined {
  return define(name, { case: "merged", value: { instruments } });
}

/** The nth future of a root such as `XEMD:IPC`, left `rollDays` before it expires. */
export function continuous(name: string, root: string, { nth = 1, rollDays = 0 } = {}): Defined {
  return define(name, { case: "continuous", value: { root, nth, rollDays } });
}

function define(
  name: string,
  formula: MessageInitShape<typeof CrossInstrumentSchema>["formula"],
): Defined {
  return { ...create(CrossInstrumentSchema, { name, formula }), id: `MY:${name}` };
}
