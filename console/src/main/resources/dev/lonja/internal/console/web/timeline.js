// What has happened to the feeds: all of it on their page, and the latest at the foot of both.

import { byId, h, show } from './dom.js';
import { clock, count } from './format.js';

/** @param {TimelineItem[]} items oldest first */
export function showTimeline(items) {
  const today = dayOf(Date.now());
  const rows = items.map((item) => {
    const day = dayOf(item.time) === today ? '' : `${dayOf(item.time)} `;
    return h(`li.${item.kind}`, h('time.soft', day + clock(item.time, true)), h(`i.dot.${item.kind}`), sentence(item, 'span'));
  });
  show(byId('timeline'), rows.reverse());

  const last = items.at(-1);
  show(byId('latest'), last && [h(`i.dot.${last.kind}`), h('time', clock(last.time)), sentence(last, 'span.clip')]);
}

/**
 * @param {TimelineItem} item
 * @param {string} tag
 */
function sentence({ kind, feed, text, to, books, reason }, tag) {
  const what = to ? `${count(books)} ${books === 1 ? 'book' : 'books'} moved from ${feed} to ${to}` : `${feed} ${text}`;
  return h(tag, h('b', kind === 'FAILOVER' ? `Failover: ${what}` : what), reason && [' ', h('bdi.soft', reason)]);
}

/** @param {number} ms */
function dayOf(ms) {
  return new Date(ms).toISOString().slice(0, 10);
}
