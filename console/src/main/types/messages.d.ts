// What the server sends to the console. Market events are those of `lonja watch --json`.

type Message =
  | { type: 'welcome'; name: string; token: boolean; serving: boolean }
  | { type: 'end'; kind: string; reason: string }
  | { type: 'rows'; events: MarketEvent[] }
  | ListingMessage
  | DetailMessage
  | OverviewMessage;

interface ListingMessage {
  type: 'listing';
  listed: [id: string, kind: string, description: string, tick: string, isin: string][];
  ended: string[];
  /** Whether the page now has every instrument. */
  whole: boolean;
}

interface DetailMessage {
  type: 'detail';
  view: string;
  /** Whether these trades and bars replace all earlier ones. */
  anew?: boolean;
  events: MarketEvent[];
}

interface OverviewMessage {
  type: 'overview';
  time: number;
  feeds: Feed[];
  readers: Reader[];
  subscribers: number;
  members: Member[];
  levers: Lever[];
  /** Only when it has changed. */
  timeline?: TimelineItem[];
}

interface Feed {
  name: string;
  venue: string;
  market: string;
  state: string;
  since: number;
  reason: string;
  endpoint: string;
  warnings: string[];
  pinned: boolean;
  books: { LIVE?: number; RECOVERING?: number; STALE?: number };
  failovers: number;
  counters: Record<string, number>;
  rules: { name: string; meaning: string; count: number }[];
  lines: string[];
  /** The 50th and 99th percentiles in nanoseconds, or nothing. */
  latency: number[];
  venueLag: number[];
}

interface Reader {
  name: string;
  console: boolean;
  first: string;
  patterns: number;
  backlog: number;
  blockedNs: number;
}

interface Member {
  name: string;
  address: string;
  state: string;
  self: boolean;
  serving: boolean;
  feeds: string[];
  subscribers: number;
  warnings: string[];
}

interface Lever {
  label: string;
  hint: string;
  on: boolean;
}

interface TimelineItem {
  time: number;
  kind: string;
  feed: string;
  text: string;
  to: string;
  books: number;
  reason: string;
}

type MarketEvent = Definition | Book | Statistics | Status | Session | Trade | TradeCancel | Bar | Gap;

interface Envelope {
  time: string;
  instrument?: string;
  source?: string;
}

interface Quote {
  book?: Book;
  statistics?: Statistics;
}

type Decimals<Name extends string> = Partial<Record<Name, string>>;

interface Definition extends Envelope, Decimals<'strike' | 'tick' | 'multiplier'> {
  type: 'instrument';
  listing?: string;
  kind?: string;
  description?: string;
  root?: string;
  underlying?: string;
  isin?: string;
  cfi?: string;
  currency?: string;
  maturity?: string;
  expiry?: string;
  last_trading_day?: string;
  right?: string;
  quotation?: string;
  legs?: { instrument: string; side?: string; ratio: string }[];
  details?: Record<string, string>;
}

interface Level extends Decimals<'price'> {
  size: number;
  orders?: number;
}

interface Book extends Envelope {
  type: 'book';
  state: string;
  reason?: string;
  phase: string;
  bids: Level[];
  asks: Level[];
  crossed?: boolean;
  parts?: { instrument: string }[];
}

interface Statistics extends Envelope, Decimals<'open' | 'high' | 'low' | 'last' | 'settlement' | 'previous_settlement'> {
  type: 'statistics';
  trading_day?: string;
  volume?: number;
  open_interest?: number;
}

interface Status extends Envelope, Decimals<'low_limit' | 'high_limit'> {
  type: 'status';
}

interface Session extends Envelope {
  type: 'session';
  market: string;
  trading_day?: string;
}

interface Trade extends Envelope, Decimals<'price'> {
  type: 'trade';
  id: string;
  size?: number;
  kind?: string;
  aggressor?: string;
  derived: boolean;
  corrects?: string;
  /** Set by the page. */
  cancelled?: boolean;
}

interface TradeCancel extends Envelope {
  type: 'trade_cancel';
  id: string;
}

interface Bar extends Envelope, Decimals<'open' | 'high' | 'low' | 'close'> {
  type: 'bar';
  start: string;
  end: string;
  volume: number;
  incomplete: boolean;
}

interface Gap extends Envelope {
  type: 'gap';
  reason?: string;
}
