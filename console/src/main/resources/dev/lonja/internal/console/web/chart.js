// Candles and their volume, on uPlot. The axis counts bars, so that nights and lulls take no room.

import { show } from './dom.js';
import { clock, count, price } from './format.js';
import uPlot from './uplot.js';

const CANDLE_PX = 9;
const KEPT_BARS = 1000;
const VOLUME_SHARE = 0.16;
const FONT = '11px Inter, system-ui, sans-serif';

export class Chart {
  /** @type {Map<number, Bar>} by start */
  #byStart = new Map();
  /** @type {Bar[]} those on the screen */
  #shown = [];
  #changed = true;
  #places = 0;
  /** How many bars the wheel has gone back from the latest. */
  #back = 0;

  /**
   * @param {HTMLElement} box
   * @param {HTMLElement} readout
   */
  constructor(box, readout) {
    this.box = box;
    this.readout = readout;
    this.plot = new uPlot(this.#options(), [[], [], []], box);
    new ResizeObserver(() => {
      if (box.clientWidth > 0) {
        this.plot.setSize({ width: box.clientWidth, height: box.clientHeight });
        this.#redraw();
      }
    }).observe(box);
    box.addEventListener('wheel', (event) => {
      this.#back -= Math.round((event.deltaX || event.deltaY) / CANDLE_PX);
      this.#redraw();
    }, { passive: true });
  }

  get size() {
    return this.#byStart.size;
  }

  clear() {
    this.#byStart.clear();
    this.#back = 0;
    this.touch();
  }

  /**
   * Adds or replaces a bar. One whose trades were all cancelled has no prices, and goes.
   * @param {Bar} bar
   */
  put(bar) {
    const start = Date.parse(bar.start);
    if (bar.open === undefined) {
      this.#byStart.delete(start);
    } else {
      this.#byStart.set(start, bar);
    }
    if (this.size > KEPT_BARS) {
      this.#byStart.delete(Math.min(...this.#byStart.keys()));
    }
    this.touch();
  }

  touch() {
    this.#changed = true;
  }

  /** @param {number} places */
  draw(places) {
    if (this.#changed || places !== this.#places) {
      this.#places = places;
      this.#redraw();
    }
  }

  #redraw() {
    this.#changed = false;
    const all = [...this.#byStart].sort(([a], [b]) => a - b).map(([, bar]) => bar);
    const room = this.#room();
    this.#back = Math.max(0, Math.min(this.#back, all.length - room));
    const bars = all.slice(0, all.length - this.#back).slice(-room);
    this.#shown = bars;
    this.plot.setData([bars.map((_, i) => i), bars.map((bar) => Number(bar.high)), bars.map((bar) => Number(bar.low))]);
    this.#describe();
  }

  /** How many bars fit. A young chart has wide ones. */
  #room() {
    return Math.max(10, Math.min(Math.floor((this.box.clientWidth - 80) / CANDLE_PX), Math.max(24, this.size)));
  }

  #describe() {
    const bar = this.#shown[this.plot.cursor.idx ?? this.#shown.length - 1];
    const [open, high, low, close] = [bar?.open, bar?.high, bar?.low, bar?.close].map((p) => price(p, this.#places));
    show(this.readout, bar && `O ${open}\u2002H ${high}\u2002L ${low}\u2002C ${close}\u2002V ${count(bar.volume)}`);
    this.readout.title = bar ? `${bar.start}${bar.incomplete ? ', trades may be missing' : ''}` : '';
  }

  /** @returns {uPlot.Options} */
  #options() {
    const axis = { font: FONT, stroke: () => this.#colour('soft'), ticks: { show: false }, grid: { stroke: () => this.#colour('line'), width: 1 } };
    const unseen = { paths: () => null, points: { show: false } };
    return {
      width: 300,
      height: 200,
      padding: [8, 0, 0, 12],
      legend: { show: false },
      cursor: { points: { show: false }, drag: { x: false, y: false } },
      series: [{}, unseen, unseen],
      scales: {
        x: { time: false, range: () => [this.#shown.length - this.#room() - 0.5, this.#shown.length] },
        y: {
          range: (_, low, high) => {
            const span = Math.max(high - low, 10 * 10 ** -this.#places);
            return this.#shown.length > 0 ? [low - span * 0.32, high + span * 0.08] : [null, null];
          },
        },
      },
      axes: [
        { ...axis, size: 26, space: 80, incrs: [1, 2, 4, 6, 12, 24, 48], values: (_, ticks) => ticks.map((i) => this.#timeOf(i)) },
        {
          ...axis,
          side: 1,
          size: 64,
          space: 40,
          incrs: () => Array.from({ length: 36 }, (_, i) => Number(`${'125'[i % 3]}e${Math.floor(i / 3) - this.#places}`)),
          values: (_, ticks) => ticks.map((tick) => price(tick.toFixed(this.#places), 0)),
        },
      ],
      hooks: { draw: [() => this.#paint()], setCursor: [() => this.plot && this.#describe()] },
    };
  }

  /** @param {number} index */
  #timeOf(index) {
    const bar = this.#shown[index];
    if (!bar) {
      return '';
    }
    const seconds = (Date.parse(bar.end) - Date.parse(bar.start)) / 1000;
    const day = seconds >= 3600 ? `${bar.start.slice(5, 10)} ` : '';
    return day + clock(bar.start).slice(0, seconds < 60 ? 8 : 5);
  }

  /** A bar from which trades may be missing is faint. */
  #paint() {
    const { ctx, bbox } = this.plot;
    const [up, down] = [this.#colour('up'), this.#colour('down')];
    const hair = Math.max(1, Math.round(devicePixelRatio));
    const half = Math.max(hair, Math.floor((0.33 * bbox.width) / this.#room()));
    const busiest = Math.max(1, ...this.#shown.map((bar) => bar.volume));
    const yOf = (/** @type {string | undefined} */ value) => Math.round(this.plot.valToPos(Number(value), 'y', true));
    ctx.save();
    this.#shown.forEach((bar, index) => {
      const x = Math.round(this.plot.valToPos(index, 'x', true));
      const [open, close] = [yOf(bar.open), yOf(bar.close)];
      ctx.fillStyle = close <= open ? up : down;
      ctx.globalAlpha = bar.incomplete ? 0.4 : 1;
      ctx.fillRect(x, yOf(bar.high), hair, yOf(bar.low) - yOf(bar.high));
      ctx.fillRect(x - half, Math.min(open, close), 2 * half + hair, Math.max(hair, Math.abs(close - open)));
      ctx.globalAlpha = 0.22;
      ctx.fillRect(x - half, bbox.top + bbox.height, 2 * half + hair, (-bbox.height * VOLUME_SHARE * bar.volume) / busiest);
    });
    ctx.restore();
  }

  /**
   * A colour of the palette, as the theme now has it.
   * @param {string} name
   */
  #colour(name) {
    this.box.style.color = `var(--${name})`;
    return getComputedStyle(this.box).color;
  }
}
