// Every instrument that the page may see, in order, and the search through them.

import { placesOf } from './format.js';

const KINDS = ['FUTURE', 'SWAP', 'STRATEGY', 'OTHER', 'OPTION'];
/** Cross-market instruments come after the venues' own, and before the long lists of options. */
const CROSS_RANK = KINDS.indexOf('OPTION') - 0.5;
const COLLATOR = new Intl.Collator('en', { numeric: true });

/**
 * @typedef {object} Listed
 * @property {string} id
 * @property {string} market
 * @property {string} symbol
 * @property {string} description
 * @property {number} rank of its kind
 * @property {number} places the decimals of its tick
 * @property {string} text what a search looks through
 */

export class Catalogue {
  /** @type {Map<string, Listed>} */
  #byId = new Map();
  /** @type {Listed[]} */
  all = [];
  /** @type {string[]} */
  markets = [];

  /** The server will list everything anew. Until it has, `all` stays as it is. */
  restart() {
    this.#byId = new Map();
  }

  /** @param {ListingMessage} message */
  accept(message) {
    message.ended.forEach((id) => this.#byId.delete(id));
    for (const [id, kind, description, tick, isin] of message.listed) {
      const colon = id.indexOf(':');
      this.#byId.set(id, {
        id,
        market: id.slice(0, colon),
        symbol: id.slice(colon + 1),
        description,
        rank: id.startsWith('CROSS:') ? CROSS_RANK : KINDS.indexOf(kind),
        places: placesOf(tick),
        text: plain(`${id} ${description} ${kind} ${isin}`),
      });
    }
    if (message.whole) {
      this.all = [...this.#byId.values()].sort((a, b) => a.rank - b.rank || COLLATOR.compare(a.id, b.id));
      this.markets = [...new Set(this.all.map((listed) => listed.market))].sort();
    }
  }

  /**
   * Those that have every word of a query, whatever its case and accents. Symbols that begin with
   * it come first.
   * @param {string} query
   */
  search(query) {
    const wanted = plain(query).trim();
    if (wanted === '') {
      return this.all;
    }
    const parts = wanted.split(/\s+/);
    const found = this.all.filter((listed) => parts.every((part) => listed.text.includes(part)));
    const leads = (/** @type {Listed} */ listed) => listed.text.startsWith(wanted, listed.market.length + 1);
    return [...found.filter(leads), ...found.filter((listed) => !leads(listed))];
  }
}

/** @param {string} text */
function plain(text) {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}
