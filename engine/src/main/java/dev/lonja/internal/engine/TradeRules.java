package dev.lonja.internal.engine;

import dev.lonja.internal.connector.Rule;

/** The rules of the trade accounts, as an operator sees them counted. */
final class TradeRules {
  static final Rule REPEAT =
      new Rule("trade_repeated", "A trade or a cancellation came again, and was dropped.");
  static final Rule SHORTFALL =
      new Rule("volume_shortfall", "The session volume rose by more than the trades that came.");
  static final Rule EXCESS =
      new Rule(
          "volume_excess", "This feed reported trades that its session volume does not count.");
  static final Rule FALL =
      new Rule("volume_fell", "The session volume fell, and no source named a cancelled trade.");
  static final Rule EQUAL_FILL =
      new Rule(
          "trade_equal_fill",
          "The last trade did not change, but the volume or the form of the message showed a"
              + " second, equal trade.");
  static final Rule VOLUME_APART =
      new Rule(
          "volume_apart_from_trade",
          "The feed changes its volume and its last trade in two messages.");
  static final Rule FROM_STANDBY =
      new Rule("trade_from_standby", "A trade that the serving feed lacked came from this feed.");
  static final Rule AMBIGUOUS =
      new Rule(
          "trade_ambiguous", "One of several equal trades was missed, so a gap gave its volume.");
  static final Rule AFTER_GAP =
      new Rule("trade_after_gap", "A trade came after a gap had announced its volume.");
  static final Rule SPLIT =
      new Rule("trade_split", "Two feeds divided the same volume into different trades.");
  static final Rule UNKNOWN_TRADE =
      new Rule("trade_unknown", "A cancellation or an amendment named a trade that was not seen.");
  static final Rule PAST_MIDNIGHT =
      new Rule(
          "volume_past_midnight", "A volume ran on through midnight, so no gap was sent for it.");
  static final Rule CLOCK_OFFSET =
      new Rule(
          "trade_clock_offset",
          "This feed's trade times differ from another feed's by more than 2 s.");

  private TradeRules() {}
}
