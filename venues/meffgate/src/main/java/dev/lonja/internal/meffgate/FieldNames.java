package dev.lonja.internal.meffgate;

import static java.util.Map.entry;

import java.util.Map;

/** The specification's names for what is kept in {@code details}. */
final class FieldNames {
  static final String SECURITY_ID = "SecurityID";
  static final String SECURITY_GROUP = "SecurityGroup";
  static final String SECURITY_TYPE = "SecurityType";
  private static final String MATURITY = "MaturityMonthYear";

  static final Map<Integer, String> OF_DEFINITION =
      Map.ofEntries(
          entry(1301, "MarketID"),
          entry(1300, "MarketSegmentID"),
          entry(48, SECURITY_ID),
          entry(1151, SECURITY_GROUP),
          entry(167, SECURITY_TYPE),
          entry(762, "SecuritySubType"),
          entry(200, MATURITY),
          entry(225, "IssueDate"),
          entry(968, "StrikeValue"),
          entry(206, "OptAttribute"),
          entry(996, "UnitOfMeasure"),
          entry(1193, "SettlMethod"),
          entry(1194, "ExerciseStyle"),
          entry(1244, "FlexibleIndicator"),
          entry(107, "SecurityDesc"),
          entry(1484, "ComplexEventType"),
          entry(2124, "ComplexEventCurrencyOne"),
          entry(2125, "ComplexEventCurrencyTwo"),
          entry(562, "MinTradeVol"),
          entry(561, "RoundLot"),
          entry(1302, "MaturityMonthYearIncrementUnits"),
          entry(1241, "StartMaturityMonthYear"),
          entry(1226, "EndMaturityMonthYear"),
          entry(1229, "MaturityMonthYearIncrement"),
          entry(311, "UnderlyingSymbol"),
          entry(458, "UnderlyingSecurityAltID"),
          entry(318, "UnderlyingCurrency"));

  static final Map<Integer, String> OF_TRADE =
      Map.ofEntries(
          entry(336, "TradingSessionID"),
          entry(277, "TradeCondition"),
          entry(1839, "TradePriceCondition"),
          entry(1024, "MDOriginType"),
          entry(828, "TrdType"),
          entry(829, "TrdSubType"),
          entry(1934, "RegulatoryReportType"),
          entry(1390, "TradePublishIndicator"),
          entry(2669, "TrdRegPublicationType"),
          entry(2670, "TrdRegPublicationReason"));

  private static final Map<String, String> OF_EVENT =
      Map.ofEntries(
          entry("114", "PriceDecimals"),
          entry("132", "OrderPriceDecimals"),
          entry("146", "LISPreLimit"),
          entry("147", "SSTIPreLimit"),
          entry("148", "LISPostLimit"),
          entry("149", "SSTIPostLimit"),
          entry("150", "LiquidInstrument"),
          entry("151", "AdjustmentsRule"),
          entry("152", "NominalLimitCap"),
          entry("153", "SelfMatchPrevention"),
          entry("154", "AdmissionRequestedByIssuer"),
          entry("155", "CommodityDerivative"),
          entry("156", "TradingObligation"),
          entry("159", "DividendStock"),
          entry("160", "BaseProduct"),
          entry("161", "SubProduct"),
          entry("162", "FurtherSubProduct"),
          entry("201", "OriginalTradeType"),
          entry("204", "RelatedTrdMatchID"),
          entry("206", "TradeOrigin"),
          entry("211", "TransactionCategory"),
          entry("212", "PostTransparencyFlags"),
          entry("213", "CurrentForwardPrice"),
          entry("214", "PreviousForwardPrice"));

  private FieldNames() {}

  /** The name for an EventType (865). One that is not listed is named by its number. */
  static String ofEvent(String type) {
    return OF_EVENT.getOrDefault(type, "EventType" + type);
  }
}
