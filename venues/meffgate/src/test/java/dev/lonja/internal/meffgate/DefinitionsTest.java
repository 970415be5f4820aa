package dev.lonja.internal.meffgate;

import static dev.lonja.internal.meffgate.Gateway.FUTURE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.testkit.Recording;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Security List (6.5.4) and Security List Update Report (6.5.5). */
class DefinitionsTest {
  private static final String OPTION =
      "1301=BMEX|1300=XMRV|146=1|55=CTEFAM 400H27|48=TEF|22=8|454=3|455=ES0A00000001|456=4"
          + "|455=MEFF/O 20270319 C TEF|456=J|455=LEI1|456=T|1151=OTEF|461=OCASPS|167=O|762=XX"
          + "|200=202703w3|541=20270319|225=20260320|202=4.00|968=100|206=1|231=102.5|969=0.01"
          + "|996=Mwh|1193=P|1194=1|201=1|1244=N|107=Stock options|864=1|865=101|866=20270318"
          + "|1483=1|1484=16|2124=EUR|2125=USD|562=1|561=5|1201=1|1223=[N/A]|1236=1|1222=[N/A]"
          + "|1302=0|1241=20270301|1226=20270331|1229=3|711=1|311=TEF C|457=1|458=LEI2|459=T"
          + "|318=EUR|15=EUR|232=3|233=116|234=Y|233=105|234=Y|233=100|234=N|58=Call Telefónica";

  private final Gateway gateway = Gateway.live();
  private final Recording seen = gateway.rig.seen;

  @ParameterizedTest
  @CsvSource({
    "y, 320=list|322=7|560=0|393=1|893=Y",
    "BK, 964=7|320=list|980=A|60=20270112-15:00:00"
  })
  void everyFieldOfADefinitionIsKept(String type, String head) {
    gateway.send(type, head + "|" + OPTION);

    Instrument option = seen.last(Instrument.class);
    assertThat(option.instrument()).hasToString("XMRV:CTEFAM 400H27");
    assertThat(option)
        .extracting("kind", "right", "listing", "quotation")
        .hasToString("[OPTION, CALL, LISTED, PRICE]");
    assertThat(option)
        .extracting("root", "underlying", "isin", "cfi", "currency", "description")
        .containsExactly("OTEF", "TEF C", "ES0A00000001", "OCASPS", "EUR", "Call Telefónica");
    assertThat(option)
        .extracting("maturity", "expiry", "lastTradingDay", "multiplier")
        .hasToString("[2027-03-w3, 2027-03-19, 2027-03-18, 102.5]");
    assertThat(option.strike()).isEqualTo(Prices.parse("4"));
    assertThat(option.tick()).isEqualTo(Prices.parse("0.01"));
    assertThat(option.details())
        .hasToString(
            "{ComplexEventCurrencyOne=EUR, ComplexEventCurrencyTwo=USD, ComplexEventType=16,"
                + " EndMaturityMonthYear=20270331, ExerciseStyle=1, FISN=MEFF/O 20270319 C TEF,"
                + " FlexibleIndicator=N, IssueDate=20260320, IssuerLEI=LEI1, MarketID=BMEX,"
                + " MarketSegmentID=XMRV, MaturityMonthYear=202703w3,"
                + " MaturityMonthYearIncrement=3, MaturityMonthYearIncrementUnits=0,"
                + " MinTradeVol=1, OptAttribute=1, RoundLot=5, SecurityDesc=Stock options,"
                + " SecurityGroup=OTEF, SecurityID=TEF, SecuritySubType=XX, SecurityType=O,"
                + " SettlMethod=P, StartMaturityMonthYear=20270301, StrikeValue=100,"
                + " TradingModes=116 105, UnderlyingCurrency=EUR, UnderlyingSecurityAltID=LEI2,"
                + " UnderlyingSymbol=TEF C, UnitOfMeasure=Mwh}");
  }

  @ParameterizedTest
  @CsvSource({
    "114, PriceDecimals",
    "132, OrderPriceDecimals",
    "146, LISPreLimit",
    "147, SSTIPreLimit",
    "148, LISPostLimit",
    "149, SSTIPostLimit",
    "150, LiquidInstrument",
    "151, AdjustmentsRule",
    "152, NominalLimitCap",
    "153, SelfMatchPrevention",
    "154, AdmissionRequestedByIssuer",
    "155, CommodityDerivative",
    "156, TradingObligation",
    "159, DividendStock",
    "160, BaseProduct",
    "161, SubProduct",
    "162, FurtherSubProduct",
    "199, EventType199"
  })
  void eachEventIsKeptUnderItsName(int type, String name) {
    gateway.send("y", "146=1|55=A|864=2|865=" + type + "|868=7|865=101|866=20270318");

    assertThat(seen.last(Instrument.class).details()).isEqualTo(Map.of(name, "7"));
  }

  @ParameterizedTest
  @CsvSource({
    "461=FFICSX, FUTURE,", "461=OPEICS, OPTION, PUT", "201=0, OPTION, PUT", "167=F, FUTURE,",
    "167=R|461=FFICSX, STRATEGY,", "461=KEXXXX, STRATEGY,", "461=SRCCSP, SWAP,", "167=C, OTHER,",
    "167=W, SWAP,", "167=E, STRATEGY,"
  })
  void theKindComesFromTheCfiCodeOrTheType(
      String fields, Instrument.Kind kind, Instrument.Right right) {
    gateway.send("y", "146=1|55=A|" + fields);

    assertThat(seen.last(Instrument.class))
        .extracting("kind", "right")
        .containsExactly(kind, right);
  }

  @Test
  void withoutTheirOwnFieldsTheRootUnderlyingAndDescriptionAreTheNextBest() {
    gateway.send("y", "146=1|55=A|48=FIE|107=Index futures|200=20270319");

    assertThat(seen.last(Instrument.class))
        .extracting("root", "underlying", "description", "maturity")
        .containsExactly("FIE", "FIE", "Index futures", "2027-03-19");
  }

  @Test
  void aStrategyHasItsLegs() {
    gateway.send("y", "146=1|55=S|555=2|600=FIBXH7|623=1|624=1|600=FIBXJ7|623=0.5|624=2|566=9000");

    assertThat(seen.last(Instrument.class).kind()).isEqualTo(Instrument.Kind.STRATEGY);
    assertThat(seen.last(Instrument.class).legs())
        .containsExactly(
            new Instrument.Leg(InstrumentId.parse(FUTURE), Side.BUY, new Amount(1, 0), Prices.NONE),
            new Instrument.Leg(
                InstrumentId.parse("XMRV:FIBXJ7"),
                Side.SELL,
                new Amount(5, -1),
                9000 * Prices.ONE));
  }

  @Test
  void anUpdateChangesOnlyWhatItNamesAndADeletionEndsTheContract() {
    gateway.send("y", OPTION);
    Instrument before = seen.last(Instrument.class);

    gateway.send("BK", "980=M|146=1|55=CTEFAM 400H27|202=3.9");
    assertThat(seen.last(Instrument.class))
        .isEqualTo(before.toBuilder().strike(Prices.parse("3.9")).build());

    gateway.send("BK", "980=D|146=1|55=CTEFAM 400H27");
    assertThat(seen.last(Instrument.class).listing()).isEqualTo(Instrument.Listing.DELETED);

    gateway.send("BK", "980=A|146=1|55=CTEFAM 400H27");
    assertThat(seen.last(Instrument.class).instrument()).isEqualTo(before.instrument());
    assertThat(seen.last(Instrument.class).isin()).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "146=2|55=A", "146=1|55=A|454=2|455=X|456=4", "146=1|55=A|864=2|865=114|868=1",
        "146=1|55=A|555=2|600=B|624=1", "146=1|55=A|555=1|600=B|624=9", "146=1|55=A|541=20270231",
        "146=1|55=A|711=1|311=B|457=2|458=L", "146=1|55=A|1483=2|1484=16", "146=1|55=A|200=202713"
      })
  void aBadDefinitionIsRefusedWhole(String fields) {
    seen.events.clear();
    gateway.send("y", fields);

    assertThat(gateway.rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
    assertThat(seen.all(Instrument.class)).isEmpty();
  }
}
