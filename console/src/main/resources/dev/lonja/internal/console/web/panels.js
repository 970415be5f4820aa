// The ladder, the trades and the definition of one instrument.

import { h, set, table } from './dom.js';
import { clock, count, minus, price, words } from './format.js';

/** The fields of the statistics that the quote shows, or that are no figures. */
const SHOWN_ELSEWHERE = new Set([
  'open', 'high', 'low', 'last', 'previous_settlement', 'settlement', 'volume', 'open_interest',
  'type', 'seq', 'time', 'instrument', 'trading_day', 'details', 'source', 'venue_time', 'receive_time', 'size_scale',
]);

/**
 * Asks above and bids below, each with its best level beside the spread.
 * @param {Book | undefined} book
 * @param {number} places
 */
export function ladder(book, places, isRate = false) {
  const { bids = [], asks = [] } = book ?? {};
  const largest = Math.max(1, ...[...bids, ...asks].map((level) => level.size ?? 0));
  const row = (/** @type {Level} */ level) =>
    set(
      h('div.level', h('span', price(level.price, places) || 'Market'), h('span.soft', count(level.orders)), h('span', count(level.size))),
      { share: (level.size ?? 0) / largest },
    );
  const [bid, ask] = [bids[0]?.price, asks[0]?.price];
  const spread = bid !== undefined && ask !== undefined ? price(isRate ? minus(bid, ask) : minus(ask, bid), places) : '–';
  return [
    h('div.level.heads', h('span', 'Price'), h('span', 'Orders'), h('span', 'Size')),
    h('div.side.asks', asks.map(row)),
    h('div.spread', `Asks above, bids below · spread ${spread}`),
    h('div.side.bids', bids.map(row)),
  ];
}

/**
 * A price is coloured by its step from the trade before. An aggressor is shown only where the venue names one.
 * @param {(Trade | Gap)[]} tape newest first
 * @param {number} places
 */
export function trades(tape, places) {
  const rows = tape.map((item, index) => {
    if (item.type === 'gap') {
      const text = `Trades may be missing: ${item.reason ?? ''}`;
      return h('tr.gap', h('td', clock(item.time, true)), set(h('td.words', text), { colspan: 5, title: text }));
    }
    const before = tape[index + 1];
    const step = before?.type === 'trade' && !item.cancelled ? Number(item.price) - Number(before.price) : 0;
    return h(
      `tr.${item.cancelled ? 'cancelled' : ''}`,
      h('td.soft', clock(item.time, true)),
      h(`td.${step > 0 ? 'up' : step < 0 ? 'down' : ''}`, price(item.price, places)),
      h('td', count(item.size)),
      h('td.soft.words', item.cancelled ? 'Cancelled' : item.derived ? 'Derived' : words(item.kind ?? '')),
      h('td.soft.words', words(item.aggressor ?? '')),
      h('td.soft', item.source),
    );
  });
  return table(['Time, UTC', 'Price', 'Size', '<Kind', '<Aggressor', 'Source'], rows);
}

/**
 * @param {Definition | undefined} terms
 * @param {Status | undefined} status
 * @param {Book | undefined} book
 * @param {Statistics | undefined} statistics
 */
export function definition(terms, status, book, statistics) {
  /** @type {[string, string | undefined][]} */
  const pairs = [
    ['Kind', terms && words([terms.right, terms.kind].filter(Boolean).join(' '))],
    ['Worked out from', book?.parts?.map((part) => part.instrument).join(', ')],
    ['Root', terms?.root],
    ['Underlying', terms?.underlying],
    ['Strike', price(terms?.strike, 0)],
    ['Maturity', terms?.maturity],
    ['Expiry', terms?.expiry],
    ['Last trading day', terms?.last_trading_day],
    ['Currency', terms?.currency],
    ['Tick', terms?.tick],
    ['Multiplier', price(terms?.multiplier, 0)],
    ['Quoted as', words(terms?.quotation ?? '')],
    ['Low limit', price(status?.low_limit, 0)],
    ['High limit', price(status?.high_limit, 0)],
    ['Legs', terms?.legs?.map((leg) => `${words(leg.side ?? '')} ${leg.ratio} ${leg.instrument}`).join(', ')],
    ['ISIN', terms?.isin],
    ['CFI', terms?.cfi],
    ...otherFigures(statistics),
    ...Object.entries(terms?.details ?? {}),
  ];
  return pairs.filter(([, value]) => value).flatMap(([label, value]) => [h('dt', label), h('dd', value)]);
}

/**
 * Every figure that the quote has no place for. A size is a number, and a price is text.
 * @param {Statistics | undefined} statistics
 * @returns {[string, string][]}
 */
function otherFigures(statistics) {
  return Object.entries(statistics ?? {})
    .filter(([name]) => !SHOWN_ELSEWHERE.has(name))
    .map(([name, value]) => [words(name), typeof value === 'number' ? count(value) : price(String(value), 0)]);
}
