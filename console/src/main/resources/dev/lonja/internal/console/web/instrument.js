// The chosen instrument: its quote, its source, and the panels beneath them.

import { Chart } from './chart.js';
import { Days } from './days.js';
import { badge, byId, choice, figures, h, onClick, painter, show } from './dom.js';
import { change, count, placesOf, price, words } from './format.js';
import { definition, ladder, trades } from './panels.js';
import { load, save } from './saved.js';

/** @type {[seconds: string, label: string][]} */
const INTERVALS = [['5', '5s'], ['60', '1m'], ['300', '5m'], ['3600', '1h']];
const KEPT_TRADES = 100;
const ASK_EVERY_MS = 80;

export class Instrument {
  id = '';
  defaultInterval = '60';
  #interval = INTERVALS.find(([seconds]) => seconds === load('interval')[0])?.[0];
  /** Counts what has been asked for, so that answers to an earlier question are known. */
  #view = 0;
  #asking = false;
  #answered = false;
  #lost = false;
  /** @type {Quote & { definition?: Definition, status?: Status }} */
  #state = {};
  /** @type {(Trade | Gap)[]} newest first */
  #tape = [];
  #days = new Days();
  #chart = new Chart(byId('chart'), byId('readout'));
  #repaint = painter(() => this.#draw());

  /** @param {(...command: string[]) => void} send */
  constructor(send) {
    this.send = send;
    onClick(byId('intervals'), 'interval', (seconds) => {
      this.#interval = seconds;
      save('interval', [seconds]);
      this.open();
    });
  }

  /** Forgets all that is shown, and asks for it anew if anyone can see it. */
  open(id = this.id) {
    this.id = id;
    this.#view++;
    this.#answered = false;
    this.#state = {};
    this.#tape = [];
    this.#chart.clear();
    this.#repaint();
    if (!this.#asking) {
      this.#asking = true;
      setTimeout(() => this.#ask(), ASK_EVERY_MS);
    }
  }

  onConnected() {
    this.#lost = false;
    this.#days.clear();
    this.open();
  }

  onLost() {
    this.#lost = true;
    this.#repaint();
  }

  /** @param {DetailMessage} message */
  onDetail(message) {
    if (message.view === String(this.#view)) {
      this.#answered = true;
      if (message.anew) {
        this.#tape = [];
        this.#chart.clear();
      }
      message.events.forEach((event) => this.#accept(event));
      this.#tape.length = Math.min(this.#tape.length, KEPT_TRADES);
      this.#repaint();
    }
  }

  /** For a change of theme. */
  redraw() {
    this.#chart.touch();
    this.#repaint();
  }

  #ask() {
    this.#asking = false;
    if (this.id && !document.hidden && !byId('markets').hidden) {
      this.send('open', String(this.#view), this.id, this.#interval ?? this.defaultInterval);
    } else {
      this.send('close');
    }
  }

  /** @param {MarketEvent} event */
  #accept(event) {
    switch (event.type) {
      case 'instrument':
        this.#state.definition = event;
        break;
      case 'book':
        this.#state.book = event;
        break;
      case 'statistics':
        this.#state.statistics = event;
        break;
      case 'status':
        this.#state.status = event;
        break;
      case 'session':
        this.#days.note(event);
        break;
      case 'bar':
        this.#chart.put(event);
        break;
      case 'trade_cancel':
        this.#strikeOut(event.id);
        break;
      case 'trade':
        this.#strikeOut(event.corrects);
        this.#tape.unshift(event);
        break;
      case 'gap':
        this.#tape.unshift(event);
        break;
    }
  }

  /** @param {string | undefined} id */
  #strikeOut(id) {
    for (const item of this.#tape) {
      if (item.type === 'trade' && item.id === id) {
        item.cancelled = true;
      }
    }
  }

  #draw() {
    const { book, statistics, definition: terms } = this.#state;
    const places = placesOf(terms?.tick);
    const ended = terms?.listing && terms.listing !== 'LISTED' ? `it is ${terms.listing.toLowerCase()}` : '';
    const overruled = this.#lost ? 'the server does not vouch for it' : ended;
    const state = overruled ? 'STALE' : book?.state;
    /** @type {[string, string][]} */
    const earlierDay = statistics && !this.#days.current(statistics) ? [['Figures of', statistics.trading_day ?? '']] : [];
    byId('instrument').classList.toggle('untrusted', state !== undefined && state !== 'LIVE');
    show(byId('quote'), this.#headline(places), this.#trust(state, overruled || book?.reason), figures([
      ...earlierDay,
      ['Open', price(statistics?.open, places)],
      ['High', price(statistics?.high, places)],
      ['Low', price(statistics?.low, places)],
      ['Prev. settle', price(statistics?.previous_settlement, places)],
      ['Settlement', price(statistics?.settlement, places)],
      ['Volume', count(statistics?.volume)],
      ['Open interest', count(statistics?.open_interest)],
    ]));
    show(byId('ladder'), ladder(book, places, terms?.quotation === 'RATE'));
    show(byId('trades'), trades(this.#tape, places));
    show(byId('definition'), definition(terms, this.#state.status, book, this.#days.current(statistics)));

    const interval = this.#interval ?? this.defaultInterval;
    show(byId('intervals'), INTERVALS.map(([seconds, label]) => choice('interval', seconds, label, seconds === interval)));
    byId('no-candles').hidden = !this.#answered || this.#chart.size > 0;
    this.#chart.draw(places);
  }

  /** @param {number} places */
  #headline(places) {
    const terms = this.#state.definition;
    const statistics = this.#days.current(this.#state.statistics);
    const moved = change(statistics, places);
    const colon = this.id.indexOf(':') + 1;
    return h(
      'div.headline',
      h('div', h('h1.clip', h('span.soft', this.id.slice(0, colon)), h('bdi', this.id.slice(colon))), h('div.soft.clip', terms?.description ?? '\u00a0')),
      h('span.last.figure', price(statistics?.last, places)),
      h(`div.change.figure.${moved.tone}`, h('div', moved.amount), h('div', moved.percent)),
    );
  }

  /**
   * @param {string | undefined} state
   * @param {string | undefined} reason
   */
  #trust(state, reason) {
    const { book, definition: terms } = this.#state;
    if (state === undefined) {
      return h('div.trust', this.#answered && (terms ? 'No book yet' : 'No instrument has this id'));
    }
    const phase = state === 'LIVE' && book && book.phase !== 'UNKNOWN' && words(book.phase);
    return h(
      'div.trust',
      badge(state),
      state === 'LIVE' && book?.crossed && badge('RECOVERING', 'CROSSED'),
      book?.source && h('span', 'from ', h('b', book.source)),
      (phase || reason) && h('span.clip', '· ', phase || h('bdi', reason)),
    );
  }
}
