import Big from "big.js";
import type { Decimal } from "./gen/api.js";

/** A number given to the client. A `number` counts as the digits that it prints. */
export type Numeric = Big | string | number | bigint;

// A constructor of our own, which never prints an exponent.
const Exact = Big();
Exact.NE = -1e6;
Exact.PE = 1e6;

/** The price in a field whose name ends in `Nanos`. An absent price stays absent. */
export function price(nanos: bigint): Big;
export function price(nanos: bigint | undefined): Big | undefined;
export function price(nanos: bigint | undefined): Big | undefined {
  return exact(nanos, -9);
}

/** A size or a volume, given the `sizeScale` of its event. */
export function size(size: bigint, sizeScale: number): Big;
export function size(size: bigint | undefined, sizeScale: number): Big | undefined;
export function size(size: bigint | undefined, sizeScale: number): Big | undefined {
  return exact(size, -sizeScale);
}

/** An amount, a multiplier or a ratio. */
export function decimal(value: Decimal): Big;
export function decimal(value: Decimal | undefined): Big | undefined;
export function decimal(value: Decimal | undefined): Big | undefined {
  return value && exact(value.mantissa, value.exponent);
}

/** A time for a field whose name ends in `Ns`. */
export function timeNs(time: Date): bigint {
  return BigInt(time.getTime()) * 1_000_000n;
}

export function toDecimal(number: Numeric): { mantissa: bigint; exponent: number } {
  const { s: sign, c: digits, e: power } = parse(number);
  const mantissa = BigInt(sign) * BigInt(digits.join(""));
  if (BigInt.asIntN(64, mantissa) !== mantissa || Math.abs(power) > 40) {
    throw new RangeError(`${number} has too many digits: round it`);
  }
  return { mantissa, exponent: power - digits.length + 1 };
}

export function toNanos(number: Numeric): bigint {
  const { mantissa, exponent } = toDecimal(number);
  const nanos = exponent < -9 ? undefined : mantissa * 10n ** BigInt(exponent + 9);
  if (nanos === undefined || BigInt.asIntN(64, nanos) !== nanos) {
    throw new RangeError(`${number} is not a price: it has over 9 decimals, or is too large`);
  }
  return nanos;
}

function parse(number: Numeric): Big {
  try {
    return new Exact(String(number).trim().replace(/^\+/, ""));
  } catch {
    throw new TypeError(`'${number}' is not a number, such as 21.5`);
  }
}

function exact(mantissa: bigint | undefined, exponent: number): Big | undefined {
  return mantissa === undefined ? undefined : new Exact(`${mantissa}e${exponent}`);
}
