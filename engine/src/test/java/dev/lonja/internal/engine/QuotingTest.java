package dev.lonja.internal.engine;

import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.testkit.Events.book;
import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.cross.CrossConfig;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.testkit.Events;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Crossed books and rates, from a connector's book to the cross-market instruments on it. */
class QuotingTest {
  private static final String A = "XEMD:A";
  private static final String B = "XEMD:B";
  private static final String CROSS =
      """
      cross.S.spread { "XEMD:A" = 1, "XEMD:B" = -1 }
      cross.M.merged = ["XEMD:A", "XEMD:B"]
      cross.C.continuous = "XEMD:R"
      """;

  private final EngineRig rig = new EngineRig();

  @BeforeEach
  void start() {
    Cross.configure(rig.hub, CrossConfig.read(settings(CROSS), Map.of()), rig.nowNs);
    rig.set("intra", LIVE);
    rig.send("intra", future(A, "R"), book(B, "1@90 | 1@110"));
  }

  @Test
  void aCrossedBookIsMarkedAndPricesNothingUntilItUncrosses() {
    rig.send("intra", phase(Phase.TRADING), book(A, "1@102 | 1@101"), book(A, "1@101 | 1@101"));
    assertThat(shown(A).crossed()).isTrue();
    for (String id : List.of("CROSS:S", "CROSS:C")) {
      assertThat(shown(id).state()).isEqualTo(Book.State.STALE);
      assertThat(shown(id).depth()).isZero();
      assertThat(shown(id).reason().text()).isEqualTo("XEMD:A: its book is crossed");
    }
    assertThat(shown("CROSS:M").bids()).hasToString("1@90");
    assertThat(rig.engine.rules("intra").get("crossed_book")).isEqualTo(1);

    rig.send("intra", book(A, "1@101 | 1@103"));
    assertThat(shown(A).crossed()).isFalse();
    assertThat(shown("CROSS:S").state()).isEqualTo(Book.State.LIVE);
    assertThat(shown("CROSS:M").bids()).hasToString("1@101 1@90");
  }

  @Test
  void anAuctionsBookIsCrossedOnlyOnceTradingBegins() {
    rig.send("intra", phase(Phase.AUCTION), book(A, "1@102 | 1@101"));
    assertThat(shown(A).crossed()).isFalse();
    assertThat(shown("CROSS:C").state()).isEqualTo(Book.State.LIVE);
    rig.send("intra", phase(Phase.TRADING));
    assertThat(shown(A).crossed()).isTrue();
  }

  @Test
  void marketOrdersCrossNothing() {
    Levels asks = Levels.wrap(new long[] {Prices.NONE, 1, 1, Prices.parse("101"), 1, 1});
    rig.send("intra", Book.whole(InstrumentId.parse(A), Events.levels("1@100"), asks, 0));
    assertThat(shown(A).crossed()).isFalse();
    assertThat(quotation(A)).isNull();
  }

  @Test
  void aRateIsRememberedWhenItsBookThinsOrItsDefinitionComesAgain() {
    rig.send("intra", book(A, "1@7.26 1@7.27 | 1@7.25"));
    rig.send("intra", book(A, "1@7.26 |"), future(A, "R"), book(A, "1@7.26 | 1@7.24"));
    assertThat(quotation(A)).isEqualTo(Instrument.Quotation.RATE);
    assertThat(shown(A).crossed()).isFalse();
    assertThat(shown("CROSS:S").reason().text()).contains("XEMD:A is quoted as a rate");
    assertThat(rig.engine.rules("intra").get("quoted_as_rate")).isEqualTo(1);

    rig.send("intra", book(A, "1@7.23 | 1@7.24"));
    assertThat(shown(A).crossed()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"TE28,RATE", "TIEF,RATE", "CE91,RATE", "SW10,RATE", "130X1,RATE", "IPC,", "M10,"})
  void mexDersRateProductsAreRatesByDefault(String root, Instrument.Quotation expected) {
    rig.send("intra", future("XEMD:DEFINED", root), book("XEMD:" + root + " MR27", "1@7 |"));
    assertThat(quotation("XEMD:DEFINED")).isEqualTo(expected);
    assertThat(quotation("XEMD:" + root + " MR27")).isEqualTo(expected);
  }

  @Test
  void aPartialListStopsAContinuousInstrumentOnlyIfNoOtherSourceHasTheFuture() {
    Instrument marked = future(A, "R").toBuilder().detail(Instrument.PARTIAL_LIST, "true").build();
    rig.send("intra", marked, book(A, "1@100 | 1@101"));
    assertThat(shown("CROSS:C").state()).isEqualTo(Book.State.STALE);

    rig.send("fix", future(A, "R"));
    assertThat(shown("CROSS:C").state()).isEqualTo(Book.State.LIVE);
  }

  @Test
  void theDefaultYieldsToTheConfigurationAndLeavesOptionsAndOtherMarketsAlone() {
    Instrument future = future(A, "TE28");
    assertThat(RootRules.read(settings("XEMD.TE28.quoted-as = price")).complete(future).quotation())
        .isEqualTo(Instrument.Quotation.PRICE);
    Instrument option = future.toBuilder().kind(Instrument.Kind.OPTION).build();
    assertThat(RootRules.NONE.complete(option).quotation()).isNull();
    assertThat(RootRules.NONE.complete(future("XMRV:A", "TE28")).quotation()).isNull();
  }

  private static Settings settings(String hocon) {
    return Settings.of(ConfigFactory.parseString(hocon).root(), Path.of("."));
  }

  private static Instrument future(String id, String root) {
    return Instrument.builder(InstrumentId.parse(id))
        .kind(Instrument.Kind.FUTURE)
        .root(root)
        .expiry(Events.DAY.plusMonths(2))
        .build();
  }

  private static Status phase(Phase phase) {
    return new Status(InstrumentId.parse(A), phase, Prices.NONE, Prices.NONE, 0, Map.of());
  }

  private Book shown(String id) {
    return (Book) rig.hub.topics().find(InstrumentId.parse(id)).book().event();
  }

  private Instrument.Quotation quotation(String id) {
    return rig.hub.topics().find(InstrumentId.parse(id)).instrument().quotation();
  }
}
