// The demo's buttons. Another server offers none, and the bar stays hidden.

import { byId, choice, h, onClick, set, show } from './dom.js';

export class Levers {
  /** @type {Lever[]} */
  #all = [];
  #last = '';

  /** @param {(...command: string[]) => void} send */
  constructor(send) {
    onClick(byId('levers'), 'lever', (label) => {
      this.#last = label;
      send('pull', label, this.#all.some((lever) => lever.label === label && lever.on) ? 'off' : 'on');
    });
  }

  /** @param {Lever[]} levers */
  show(levers) {
    this.#all = levers;
    const pulled = levers.filter((lever) => lever.on);
    const told = pulled.find((lever) => lever.label === this.#last) ?? pulled[0];
    byId('levers').hidden = levers.length === 0;
    show(
      byId('levers'),
      h('b', 'Demo'),
      levers.map((lever) => set(choice('lever', lever.label, lever.label, lever.on), { title: lever.hint })),
      h('span.soft.clip', told ? `${told.hint} Press again to mend it.` : 'These markets are simulated. Break something, and watch.'),
    );
  }
}
