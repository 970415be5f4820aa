// Wires the link to the views, and owns the address, the keys and the theme.

import { byId, h, show } from './dom.js';
import { Feeds } from './feeds.js';
import { clock } from './format.js';
import { Instrument } from './instrument.js';
import { Levers } from './levers.js';
import { Link } from './link.js';
import { List } from './list.js';
import { load, save } from './saved.js';
import { showTimeline } from './timeline.js';

const link = new Link({ onMessage, onLost, onTokenNeeded });
const send = link.send.bind(link);
const list = new List((ids) => send('rows', ...ids), choose);
const instrument = new Instrument(send);
const feeds = new Feeds();
const levers = new Levers(send);
const views = [list, instrument, feeds];
const search = /** @type {HTMLInputElement} */ (byId('search'));
const token = /** @type {HTMLInputElement} */ (byId('token'));
const signIn = /** @type {HTMLDialogElement} */ (byId('sign-in'));
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
let lost = false;
let addressTimer = 0;

/** @param {Message} message */
function onMessage(message) {
  switch (message.type) {
    case 'welcome':
      lost = false;
      views.forEach((view) => view.onConnected());
      document.body.classList.remove('lost');
      warn('');
      if (!message.serving) {
        warn('This node of the cluster cannot serve current data: use another. The Feeds page lists them.');
        list.onLost();
        instrument.onLost();
      }
      showTimeline([]);
      byId('sign-out').hidden = !message.token;
      show(byId('sign-out'), `Sign out ${message.name}`);
      break;
    case 'overview':
      feeds.onOverview(message);
      levers.show(message.levers);
      // The demo has only just begun, so minutes would make an empty chart.
      instrument.defaultInterval = message.levers.length > 0 ? '5' : '60';
      show(byId('clock'), `${clock(message.time)} UTC`);
      if (message.timeline) {
        showTimeline(message.timeline);
      }
      break;
    case 'listing':
      list.onListing(message);
      break;
    case 'rows':
      list.onEvents(message.events);
      break;
    case 'detail':
      instrument.onDetail(message);
      break;
  }
}

/** @param {string} reason */
function onLost(reason) {
  if (!lost) {
    lost = true;
    document.body.classList.add('lost');
    warn(`The server was lost at ${clock(Date.now())} UTC (${reason}). Trying again…`);
    views.forEach((view) => view.onLost());
  }
}

/** @param {string} why no price is live; empty if they may be */
function warn(why) {
  byId('lost').hidden = !why;
  show(byId('lost'), h('b', 'No price on this page is live. '), why);
  document.title = why ? 'STALE · Lonja' : 'Lonja';
}

/** @param {string} reason */
function onTokenNeeded(reason) {
  onLost('it needs a token');
  show(byId('refusal'), reason && `Refused: ${reason}.`);
  signIn.showModal();
}

/** @param {string} id */
function choose(id) {
  if (id !== instrument.id) {
    list.mark(id);
    instrument.open(id);
    // Browsers refuse to change the address as fast as a held key would.
    clearTimeout(addressTimer);
    addressTimer = setTimeout(() => byId('markets').hidden || history.replaceState(null, '', `#markets/${encodeURIComponent(id)}`), 300);
  }
}

/** Shows the page that the address names: `#feeds`, `#markets` or `#markets/ID`. */
function route() {
  const [page, id = ''] = location.hash.slice(1).split(/\/(.*)/);
  for (const name of ['markets', 'feeds']) {
    const current = (page === 'feeds') === (name === 'feeds');
    byId(name).hidden = !current;
    byId(`to-${name}`).ariaCurrent = current ? 'page' : null;
  }
  const wanted = new URLSearchParams(`id=${id.replaceAll('+', '%2B')}`).get('id') ?? '';
  const chosen = /^\w+:.*\S/s.test(wanted) ? wanted : instrument.id;
  list.mark(chosen);
  instrument.open(chosen);
  list.refresh();
  feeds.repaint();
}

/** @param {string | undefined} theme nothing follows the system */
function setTheme(theme) {
  document.documentElement.dataset.theme = theme ?? '';
  instrument.redraw();
}

function switchTheme() {
  const current = document.documentElement.dataset.theme || (prefersDark.matches ? 'dark' : 'light');
  const next = current === 'dark' ? 'light' : 'dark';
  save('theme', [next]);
  setTheme(next);
}

function startSearch() {
  if (byId('markets').hidden) {
    history.pushState(null, '', '#markets');
    route();
  }
  search.focus();
  search.select();
}

function leaveSearch() {
  if (search.value) {
    search.value = '';
    search.dispatchEvent(new Event('input'));
  }
  search.blur();
}

/** @type {Record<string, () => void>} */
const LIST_KEYS = {
  ArrowDown: () => list.move(1),
  ArrowUp: () => list.move(-1),
  PageDown: () => list.move(list.rowsPerPage),
  PageUp: () => list.move(-list.rowsPerPage),
  Escape: leaveSearch,
};

/** @type {Record<string, () => void>} */
const PAGE_KEYS = {
  '/': startSearch,
  m: () => location.assign('#markets'),
  f: () => location.assign('#feeds'),
  t: switchTheme,
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  const typing = event.target === search;
  const keys = typing
    ? { ...LIST_KEYS, Enter: () => search.blur() }
    : byId('markets').hidden
      ? PAGE_KEYS
      : { ...PAGE_KEYS, ...LIST_KEYS, w: () => list.toggleWatched(), Home: () => list.move(-Infinity), End: () => list.move(Infinity) };
  const action = new Map(Object.entries(keys)).get(event.key);
  if (action && !signIn.open && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    action();
  }
}

addEventListener('keydown', onKey);
addEventListener('hashchange', route);
document.addEventListener('visibilitychange', () => {
  list.refresh();
  instrument.open();
});
prefersDark.addEventListener('change', () => instrument.redraw());
byId('theme').addEventListener('click', switchTheme);
byId('sign-out').addEventListener('click', () => {
  save('token', []);
  location.reload();
});
signIn.addEventListener('close', () => {
  link.signIn(token.value.trim() ? [token.value.trim()] : []);
  token.value = '';
});

setTheme(load('theme')[0]);
route();
link.connect();
