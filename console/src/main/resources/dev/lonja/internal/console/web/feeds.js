// The Feeds page: each feed's card, the subscribers and the cluster.

import { badge, byId, figures, h, painter, set, show, table } from './dom.js';
import { count, duration, words } from './format.js';

/** The pulse shows this many samples, which come twice a second. */
const KEPT_SAMPLES = 91;
const RATE_SAMPLES = 4;

export class Feeds {
  /** @type {OverviewMessage[]} oldest first */
  #samples = [];
  #lost = false;
  repaint = painter(() => this.#draw());

  onConnected() {
    this.#lost = false;
    this.#samples = [];
  }

  onLost() {
    this.#lost = true;
    this.repaint();
  }

  /** @param {OverviewMessage} overview */
  onOverview(overview) {
    this.#samples = [...this.#samples.filter((sample) => sample.time < overview.time), overview].slice(-KEPT_SAMPLES);
    this.repaint();
  }

  #draw() {
    const now = this.#samples.at(-1);
    if (!now) {
      return;
    }
    const feeds = now.feeds.map((feed) => (this.#lost ? { ...feed, state: 'UNKNOWN' } : feed));
    show(byId('pills'), feeds.map((feed) => h('span', h(`i.dot.${feed.state}`), feed.name, feed.state !== 'LIVE' && badge(feed.state))));
    show(byId('node'), now.members.find((member) => member.self)?.name);
    if (!byId('feeds').hidden) {
      show(byId('cards'), feeds.map((feed) => this.#card(feed, now)));
      show(byId('subscriber-count'), count(now.subscribers));
      show(byId('subscribers'), subscribers(now.readers));
      show(byId('members'), members(now.members));
    }
  }

  /**
   * @param {Feed} feed
   * @param {OverviewMessage} now
   */
  #card(feed, now) {
    const runners = now.members.filter((member) => member.feeds.includes(feed.name));
    const through = runners.some((member) => member.self) ? '' : runners.map((member) => member.name).join(' or ');
    // A multicast feed runs on every node. Any other is counted only where it runs.
    const counted = !through || feed.lines.length > 0;
    const counter = (/** @type {string} */ name) => counted && count(feed.counters[name] ?? 0);
    const doubtful = (feed.books.STALE ?? 0) + (feed.books.RECOVERING ?? 0);
    const kilobytes = counted ? this.#rate(feed, 'bytes') : undefined;
    const card = h(
      'section.panel.card',
      h(
        'h2',
        feed.name,
        h('span.soft.clip', `${feed.venue} · ${feed.market}${feed.pinned ? ' · pinned' : ''}`),
        h('span.since', !this.#lost && `for ${duration(Math.max(1000, now.time - feed.since) * 1e6)}`),
        h('div', badge(feed.state)),
      ),
      h('p.soft', feed.endpoint || 'No endpoint', through && ` · through ${through}`),
      this.#pulse(feed),
      figures([
        ['Messages/s', counted && whole(this.#rate(feed, 'messages'))],
        ['kB/s', kilobytes === undefined ? '' : (kilobytes / 1000).toFixed(1)],
        ['Live books', this.#lost ? '' : count(feed.books.LIVE ?? 0)],
        ['Books not live', h(doubtful > 0 ? 'span.doubt' : 'span', count(doubtful))],
        ['Latency p50', duration(feed.latency[0])],
        ['Latency p99', duration(feed.latency[1])],
        ['Venue lag p50', duration(feed.venueLag[0])],
        ['Venue lag p99', duration(feed.venueLag[1])],
        ['Gaps', counter('gaps')],
        ['Bad messages', counter('bad_messages')],
        ['Failovers', count(feed.failovers)],
        ['Restarts', counter('restarts')],
      ]),
      feed.lines.length > 0 && this.#lines(feed),
      [feed.reason, ...feed.warnings].filter(Boolean).map((text) => h('p.doubt', text)),
      feed.rules.map((rule) => set(h('p.soft', `${rule.name} × ${count(rule.count)}`), { title: rule.meaning })),
    );
    return set(card, { 'data-feed': feed.name });
  }

  /** @param {Feed} feed */
  #lines(feed) {
    const names = [...feed.lines].sort((a, b) => a.length - b.length);
    const busiest = Math.max(...names.map((line) => this.#rate(feed, `${line}_packets`) ?? 0));
    const rows = names.map((line) => {
      const rate = this.#rate(feed, `${line}_packets`);
      const silent = rate === 0 && line.startsWith('line') && (feed.state === 'DOWN' || busiest > 0);
      const label = words(line).replace(/ (\w)$/, (letter) => letter.toUpperCase());
      return h(
        'tr',
        h('td', h(`i.dot.${this.#lost ? '' : silent ? 'DOWN' : rate ? 'LIVE' : ''}`), label, silent && h('span.down', ' silent')),
        h('td', whole(rate)),
        h('td', count(feed.counters[`${line}_lost`])),
        h('td', !silent && duration(feed.counters[`${line}_lag_ns`])),
      );
    });
    return table(['Multicast', 'Packets/s', 'Lost', 'Behind'], rows);
  }

  /**
   * Messages in each half second, and the times when the feed was not live.
   * @param {Feed} feed
   */
  #pulse(feed) {
    const past = this.#past(feed);
    const steps = past.slice(1).map((point, i) => ({
      live: point.feed.state === 'LIVE',
      messages: (point.feed.counters.messages ?? 0) - (past[i]?.feed.counters.messages ?? 0),
    }));
    // One burst of recovery would flatten all the rest.
    const sorted = steps.map((step) => step.messages).sort((a, b) => a - b);
    const most = Math.max(1, 1.3 * (sorted[Math.floor(sorted.length * 0.85)] ?? 0));
    return h('div.pulse', steps.map((step) => set(h(step.live ? 'i' : 'i.out'), { share: Math.min(1, step.messages / most) })));
  }

  /**
   * How much a counter has risen in each of the last seconds.
   * @param {Feed} feed
   * @param {string} name
   */
  #rate(feed, name) {
    const [first, ...later] = this.#past(feed).slice(-RATE_SAMPLES - 1);
    const last = later.at(-1);
    return first && last && (1000 * ((last.feed.counters[name] ?? 0) - (first.feed.counters[name] ?? 0))) / (last.time - first.time);
  }

  /** @param {Feed} feed */
  #past({ name }) {
    return this.#samples.flatMap(({ time, feeds }) => feeds.filter((feed) => feed.name === name).map((feed) => ({ time, feed })));
  }
}

/** @param {number | undefined} value */
function whole(value) {
  return value === undefined ? '' : count(Math.round(value));
}

/** @param {Reader[]} readers */
function subscribers(readers) {
  const order = [...readers].sort((a, b) => b.blockedNs - a.blockedNs || Number(a.console) - Number(b.console) || b.patterns - a.patterns);
  const rows = order.map((reader) =>
    h(
      `tr.${reader.blockedNs > 0 ? 'doubt' : ''}`,
      h('td', reader.name),
      h('td.words.soft', reader.console ? 'Console' : 'gRPC'),
      h('td.words.clip', reader.patterns > 1 ? `${count(reader.patterns)} instruments or globs` : reader.first === '*' ? 'Everything' : reader.first),
      h('td', count(reader.backlog)),
      h('td', reader.blockedNs > 0 ? duration(reader.blockedNs) : '–'),
    ),
  );
  return rows.length > 0 ? table(['Who', '<Through', '<Asks for', 'Queued', 'Behind'], rows) : h('p.empty', 'Nobody is subscribed.');
}

/** @param {Member[]} all */
function members(all) {
  const rows = all.flatMap((member) => [
    h(
      'tr',
      h('td', h(`i.dot.${member.serving ? 'UP' : member.state === 'UP' ? '' : 'DOWN'}`), member.name, member.self && h('span.soft', ' (this one)')),
      h('td.words.soft', member.address),
      h('td.words', words(member.state), member.state === 'UP' && !member.serving && ', not serving'),
      h('td.words', member.feeds.flatMap((name, i) => [i > 0 && ', ', h('bdi', name)])),
      h('td', count(member.subscribers)),
    ),
    ...member.warnings.map((warning) => h('tr', set(h('td.doubt.wraps', warning), { colspan: 5 }))),
  ]);
  return rows.length > 0 ? table(['Node', '<Address', '<State', '<Runs', 'Subscribers'], rows) : h('p.empty', 'This server runs alone.');
}
