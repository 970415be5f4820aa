// Prices come as exact decimal strings, and no figure that is shown as a price passes through a float.

const SCALE = 9;
const COUNT = new Intl.NumberFormat('en-US', { maximumFractionDigits: SCALE });

/** @param {string | undefined} decimal */
export function placesOf(decimal) {
  return decimal?.split('.')[1]?.length ?? 0;
}

/**
 * A price with thousands marked, padded to some decimal places and never rounded.
 * @param {string | undefined} decimal
 * @param {number} places
 */
export function price(decimal, places) {
  if (decimal === undefined) {
    return '';
  }
  const [whole = '', fraction = ''] = decimal.split('.');
  const digits = fraction.padEnd(places, '0');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',').replace('-', '−') + (digits && `.${digits}`);
}

/**
 * @param {string} a
 * @param {string} b
 */
export function minus(a, b) {
  const difference = nanosOf(a) - nanosOf(b);
  const digits = (difference < 0n ? -difference : difference).toString().padStart(SCALE + 1, '0');
  const decimal = `${digits.slice(0, -SCALE)}.${digits.slice(-SCALE)}`.replace(/\.?0*$/, '');
  return (difference < 0n ? '-' : '') + decimal;
}

/**
 * The last price against the previous settlement. A base of zero or less has no percentage.
 * @param {Statistics | undefined} statistics
 * @param {number} places
 */
export function change(statistics, places) {
  const { last, previous_settlement: base } = statistics ?? {};
  if (last === undefined || base === undefined) {
    return { amount: '', percent: '', tone: '' };
  }
  const difference = minus(last, base);
  const size = Number(difference);
  const sign = size > 0 ? '+' : size < 0 ? '−' : '';
  return {
    amount: sign + price(difference.replace('-', ''), places),
    percent: Number(base) > 0 ? `${sign}${Math.abs((100 * size) / Number(base)).toFixed(2)}%` : '',
    tone: size > 0 ? 'up' : size < 0 ? 'down' : '',
  };
}

/** @param {number | undefined} value */
export function count(value) {
  return value === undefined ? '' : COUNT.format(value);
}

/**
 * The time of day in UTC.
 * @param {string | number} time ISO 8601, or milliseconds since 1970
 */
export function clock(time, withMilliseconds = false) {
  return new Date(time).toISOString().slice(11, withMilliseconds ? 23 : 19);
}

/** @param {number | undefined} ns */
export function duration(ns) {
  if (ns === undefined) {
    return '';
  }
  /** @type {[string, number][]} */
  const units = [['d', 864e11], ['h', 36e11], ['min', 6e10], ['s', 1e9], ['ms', 1e6]];
  const [unit, length] = units.find(([, size]) => Math.abs(ns) >= size) ?? ['µs', 1e3];
  const value = ns / length;
  return `${unit === 'ms' && Math.abs(value) < 10 ? value.toFixed(1) : Math.trunc(value)} ${unit}`;
}

/**
 * `PRE_OPEN` as `Pre open`.
 * @param {string} constant
 */
export function words(constant) {
  return constant.charAt(0).toUpperCase() + constant.slice(1).toLowerCase().replaceAll('_', ' ');
}

/** @param {string} decimal */
function nanosOf(decimal) {
  const [whole = '', fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(SCALE, '0'));
}
