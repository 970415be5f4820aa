// The trading day of each market, so that an earlier day's figures never pass for today's.

export class Days {
  /** @type {Map<string, string>} ISO dates, which compare as text */
  #byMarket = new Map();

  /** @param {Session} session */
  note({ market, trading_day: day = '' }) {
    if (day > (this.#byMarket.get(market) ?? '')) {
      this.#byMarket.set(market, day);
    }
  }

  clear() {
    this.#byMarket.clear();
  }

  /**
   * The statistics, unless their market has begun a later day.
   * @param {Statistics | undefined} statistics
   */
  current(statistics) {
    const today = this.#byMarket.get(statistics?.instrument?.split(':')[0] ?? '') ?? '';
    return statistics?.trading_day && statistics.trading_day < today ? undefined : statistics;
  }
}
