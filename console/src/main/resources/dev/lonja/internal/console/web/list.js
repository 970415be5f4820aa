// The list of instruments. Only the rows on the screen exist, and only they are subscribed to.

import { Catalogue } from './catalogue.js';
import { Days } from './days.js';
import { badge, byId, choice, h, morph, onClick, painter, set, show } from './dom.js';
import { change, count, price } from './format.js';
import { load, save } from './saved.js';

/** @import { Listed } from './catalogue.js' */

const ROW_PX = 24;
const SPARE_ROWS = 8;
const ASK_EVERY_MS = 80;
const ALL = '*';
const WATCHLIST = '★';

export class List {
  catalogue = new Catalogue();
  /** @type {Listed[]} */
  #found = [];
  /**
   * What is subscribed to. A row that leaves is forgotten, so that it never comes back with old prices.
   * @type {Map<string, Quote>}
   */
  #quotes = new Map();
  /**
   * The rows that exist, each with what it was drawn from.
   * @type {Map<string, { element: HTMLElement, from: unknown[] }>}
   */
  #drawn = new Map();
  #days = new Days();
  #watched = new Set(load('watchlist'));
  #filter = load('filter')[0] ?? ALL;
  #chosen = '';
  #lost = false;
  #asking = false;
  #search = /** @type {HTMLInputElement} */ (byId('search'));
  #scroller = byId('scroller');
  #repaint = painter(() => this.#draw());

  /**
   * @param {(ids: string[]) => void} subscribe
   * @param {(id: string) => void} onChoice
   */
  constructor(subscribe, onChoice) {
    this.subscribe = subscribe;
    this.onChoice = onChoice;
    this.#scroller.addEventListener('scroll', () => this.refresh(), { passive: true });
    new ResizeObserver(() => this.refresh()).observe(this.#scroller);
    this.#search.addEventListener('input', () => this.#findAnew());
    onClick(byId('filters'), 'filter', (filter) => {
      this.#filter = filter;
      save('filter', [filter]);
      this.#findAnew();
    });
    onClick(byId('rows'), 'id', onChoice);
    onClick(byId('rows'), 'star', (id) => this.toggleWatched(id));
    addEventListener('storage', () => {
      this.#watched = new Set(load('watchlist'));
      this.#find();
    });
  }

  onConnected() {
    this.#lost = false;
    this.#quotes.clear();
    this.#days.clear();
    this.catalogue.restart();
    this.refresh();
  }

  onLost() {
    this.#lost = true;
    this.#repaint();
  }

  /** @param {ListingMessage} message */
  onListing(message) {
    this.catalogue.accept(message);
    if (message.whole) {
      this.#find();
      if (!this.#chosen && this.#found[0]) {
        this.onChoice(this.#found[0].id);
      }
    }
  }

  /** @param {MarketEvent[]} events */
  onEvents(events) {
    for (const event of events) {
      const quote = this.#quotes.get(event.instrument ?? '');
      if (quote && event.type === 'book') {
        quote.book = event;
      } else if (quote && event.type === 'statistics') {
        quote.statistics = event;
      } else if (event.type === 'session') {
        this.#days.note(event);
      }
    }
    this.#repaint();
  }

  /** @param {string} id */
  mark(id) {
    this.#chosen = id;
    this.#repaint();
  }

  /**
   * Chooses another row, and scrolls to it.
   * @param {number} rows down from the chosen one
   */
  move(rows) {
    const from = this.#found.findIndex((listed) => listed.id === this.#chosen);
    const to = from < 0 ? 0 : Math.max(0, Math.min(this.#found.length - 1, from + rows));
    const listed = this.#found[to];
    if (listed) {
      const { scrollTop, clientHeight } = this.#scroller;
      this.#scroller.scrollTop = Math.min(to * ROW_PX, Math.max(scrollTop, (to + 1) * ROW_PX - clientHeight));
      this.onChoice(listed.id);
    }
  }

  get rowsPerPage() {
    return Math.floor(this.#scroller.clientHeight / ROW_PX);
  }

  toggleWatched(id = this.#chosen) {
    if (id && !this.#watched.delete(id)) {
      this.#watched.add(id);
    }
    save('watchlist', [...this.#watched]);
    this.#find();
  }

  /** Draws the rows that are now on the screen, and soon subscribes to them. */
  refresh() {
    this.#repaint();
    if (!this.#asking) {
      this.#asking = true;
      setTimeout(() => this.#ask(), ASK_EVERY_MS);
    }
  }

  #ask() {
    this.#asking = false;
    const seen = !document.hidden && this.#scroller.clientHeight > 0;
    const ids = seen ? this.#window().rows.map((listed) => listed.id) : [];
    if (!this.#lost && (ids.length !== this.#quotes.size || ids.some((id) => !this.#quotes.has(id)))) {
      this.#quotes = new Map(ids.map((id) => [id, this.#quotes.get(id) ?? {}]));
      this.subscribe(ids);
    }
  }

  #findAnew() {
    this.#find();
    this.#scroller.scrollTop = 0;
    if (this.#found[0]) {
      this.onChoice(this.#found[0].id);
    }
  }

  #find() {
    const filter = this.#currentFilter();
    this.#found = this.catalogue
      .search(this.#search.value)
      .filter((listed) => filter === ALL || (filter === WATCHLIST ? this.#watched.has(listed.id) : listed.market === filter));
    byId('extent').style.height = `${this.#found.length * ROW_PX}px`;
    this.refresh();
  }

  #currentFilter() {
    return this.#filter === WATCHLIST || this.catalogue.markets.includes(this.#filter) ? this.#filter : ALL;
  }

  #window() {
    const first = Math.max(0, Math.floor(this.#scroller.scrollTop / ROW_PX) - SPARE_ROWS);
    return { first, rows: this.#found.slice(first, first + this.rowsPerPage + 2 * SPARE_ROWS + 2) };
  }

  #draw() {
    const { first, rows } = this.#window();
    byId('rows').style.transform = `translateY(${first * ROW_PX}px)`;
    this.#drawRows(rows);

    const filter = this.#currentFilter();
    const labels = [[ALL, 'All'], [WATCHLIST, 'Watchlist'], ...this.catalogue.markets.map((market) => [market, market])];
    show(byId('filters'), labels.map(([value = '', label = '']) => choice('filter', value, label, value === filter)));
    show(byId('count'), `${count(this.#found.length)} ${this.#found.length === 1 ? 'instrument' : 'instruments'}`);
    byId('no-rows').hidden = rows.length > 0;
    show(byId('no-rows'), this.#whyEmpty());
  }

  /**
   * Builds only the rows that are new or have changed, so that scrolling costs a row or two.
   * @param {Listed[]} rows
   */
  #drawRows(rows) {
    const wanted = new Set(rows.map((listed) => listed.id));
    const gone = [...this.#drawn].filter(([id]) => !wanted.has(id));
    const parent = byId('rows');
    // After a jump, the browser has far less to do if the old rows are refilled where they stand.
    const jumped = gone.length > this.#drawn.size / 2;
    const refilled = jumped ? [...parent.children].slice(0, rows.length) : [];
    for (const [id, { element }] of jumped ? this.#drawn : gone) {
      this.#drawn.delete(id);
      if (!refilled.includes(element)) {
        element.remove();
      }
    }
    rows.forEach((listed, index) => {
      const { book, statistics } = this.#quotes.get(listed.id) ?? {};
      const from = [listed, book, this.#days.current(statistics), this.#lost, listed.id === this.#chosen, this.#watched.has(listed.id)];
      const old = this.#drawn.get(listed.id);
      const spare = /** @type {HTMLElement | undefined} */ (refilled[index]);
      const element = old?.element ?? spare ?? this.#row(listed);
      if (spare || old?.from.some((value, i) => value !== from[i])) {
        morph(element, this.#row(listed));
      }
      this.#drawn.set(listed.id, { element, from });
      if (parent.children[index] !== element) {
        parent.insertBefore(element, parent.children[index] ?? null);
      }
    });
  }

  #whyEmpty() {
    if (this.catalogue.all.length === 0) {
      return 'No feed has listed an instrument yet. The Feeds page says how each one stands.';
    }
    return this.#search.value.trim() ? 'No instrument matches.' : 'Star an instrument, or press w, to watch it here.';
  }

  /** @param {Listed} listed */
  #row({ id, market, symbol, description, places }) {
    const { book, statistics: latest } = this.#quotes.get(id) ?? {};
    const statistics = this.#days.current(latest);
    const state = this.#lost ? 'STALE' : book?.state;
    const moved = change(statistics, places);
    const watched = this.#watched.has(id);
    const best = (/** @type {Level[]} */ side = []) => (side[0] ? price(side[0].price, places) || 'Market' : '');
    const row = h(
      `div.row.${state && state !== 'LIVE' ? 'untrusted' : ''}`,
      set(h('button.star', watched ? '★' : '☆'), { 'data-star': id, 'aria-pressed': watched, 'aria-label': 'Watch', tabindex: -1 }),
      set(h('span.clip', h('span.market', market), h('b', h('bdi', symbol)), h('bdi.soft', description)), { title: description }),
      h('span.figure.soft', best(book?.bids)),
      h('span.figure.soft', best(book?.asks)),
      h('span.figure', price(statistics?.last, places)),
      h(`span.figure.${moved.tone}`, moved.percent || moved.amount),
      h('span.figure.soft', count(statistics?.volume)),
      h('span', state && stateOf(state, book?.phase, book?.crossed)),
    );
    return set(row, { role: 'option', 'data-id': id, 'aria-selected': id === this.#chosen });
  }
}

/**
 * A live book that is not trading shows its phase, and one that trades says if it is crossed.
 * @param {string} state
 */
function stateOf(state, phase = 'UNKNOWN', crossed = false) {
  const resting = state === 'LIVE' && phase !== 'TRADING' && phase !== 'UNKNOWN';
  if (state === 'LIVE' && crossed && !resting) {
    return badge('RECOVERING', 'CROSSED');
  }
  return resting ? badge('PHASE', phase.replace('_', '-')) : badge(state);
}
