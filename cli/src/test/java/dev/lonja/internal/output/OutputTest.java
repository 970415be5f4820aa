package dev.lonja.internal.output;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.TextFormat;
import dev.lonja.internal.json.Fields;
import dev.lonja.internal.json.Json;
import dev.lonja.v1.Event;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.Member;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutputTest {
  private static final String BOOK =
      """
      seq: 7 instrument: "XEMD:IPC MR27" source: "intra" receive_time_ns: 1500000000
      book {
        state: BOOK_STATE_STALE reason { code: REASON_CODE_SILENCE text: "no packet" }
        bids { size: 2 } bids { price_nanos: 0 size: 5 orders: 1 }
        bids { price_nanos: -12250000000 size: 30 }
      }
      """;

  @Test
  void aBookHasBothSidesItsReasonAndNoPriceForMarketOrders() throws Exception {
    assertThat(json(BOOK))
        .isEqualTo(
            "{'type':'book','seq':7,'time':'1970-01-01T00:00:01.500Z','instrument':'XEMD:IPC MR27',"
                + "'state':'STALE','reason':'no packet','reason_code':'SILENCE','phase':'UNKNOWN',"
                + "'bids':[{'size':2},{'price':'0','size':5,'orders':1},"
                + "{'price':'-12.25','size':30}],'asks':[],'source':'intra',"
                + "'receive_time':'1970-01-01T00:00:01.500Z'}");
  }

  @Test
  void aTradeHasTheVenuesTimeAndExactFigures() throws Exception {
    assertThat(
            json(
                """
                venue_time_ns: 1000000001 receive_time_ns: 2000000000 size_scale: 8
                trade { id: "t" price_nanos: 1 size: 1 kind: TRADE_KIND_BLOCK
                        amount { mantissa: 12 exponent: 20 } details { key: "mmt" value: "x" } }
                """))
        .contains("'time':'1970-01-01T00:00:01.000000001Z'", "'price':'0.000000001'")
        .contains("'size':0.00000001,", "'kind':'BLOCK'", "'derived':false")
        .contains("'amount':'1200000000000000000000'", "'details':{'mmt':'x'}")
        .doesNotContain("aggressor", "venue_id", "reported_time");
  }

  @Test
  void definitionsFeedsAndStatisticsHaveTheirDocumentedNames() throws Exception {
    assertThat(
            json(
                """
                definition { id: "X:A" kind: INSTRUMENT_KIND_STRATEGY tick_nanos: 5000000000
                  multiplier { mantissa: 10 } legs { instrument: "X:B" side: SIDE_SELL } }
                """))
        .isEqualTo(
            "{'type':'instrument','instrument':'X:A','kind':'STRATEGY','tick':'5',"
                + "'multiplier':'10','legs':[{'instrument':'X:B','side':'SELL'}]}");
    assertThat(
            json(
                """
                feed { name: "meff" type: "meffgate" state: FEED_STATE_LIVE endpoint: "h:1"
                       warnings: "w" counters { key: "gaps" value: 0 } }
                """))
        .isEqualTo(
            "{'type':'feed','feed':'meff','feed_type':'meffgate','state':'LIVE','endpoint':'h:1',"
                + "'warnings':['w'],'counters':{'gaps':0}}");
    assertThat(json("statistics { previous_settlement_nanos: 0 volume: 1200 open_interest: 0 }"))
        .isEqualTo(
            "{'type':'statistics','previous_settlement':'0','volume':1200,'open_interest':0}");
    assertThat(json("status { phase: PHASE_PRE_OPEN low_limit_nanos: 1233000000 }"))
        .isEqualTo("{'type':'status','phase':'PRE_OPEN','low_limit':'1.233'}");
  }

  @Test
  void valuesFromANewerServerDoNoHarm() throws Exception {
    Event.Builder book = event(BOOK).toBuilder();
    book.getBookBuilder().setStateValue(99);
    assertThat(Fields.of(book.build())).containsEntry("state", "UNKNOWN");
    assertThat(Lines.line(book.build())).contains("UNKNOWN");
    assertThat(json("seq: 1")).isEqualTo("{'type':'unknown','seq':1}");
  }

  @Test
  void aMemberFollowsTheRulesOfEvents() {
    Member.Builder newer = Member.newBuilder().setName("a").setStateValue(99).setVotes(true);
    ListFeedsResponse status = ListFeedsResponse.newBuilder().addMembers(newer).build();
    assertThat(Json.line(Members.fields(status).get(0)).replace('"', '\''))
        .isEqualTo(
            "{'type':'member','name':'a','state':'UNKNOWN','answering':false,'votes':true,"
                + "'serving':false,'feeds':[],'subscribers':0}");
    assertThat(Members.table(status).get(1)).contains("UNKNOWN");
  }

  @Test
  void noFieldOfABodyIsHiddenByOneOfTheEnvelope() {
    List<String> envelope = List.of("type", "seq", "time_ns", "instrument", "source");
    assertThat(Event.getDescriptor().getOneofs().get(0).getFields())
        .flatMap(body -> body.getMessageType().getFields())
        .filteredOn(field -> envelope.contains(field.getName()))
        .extracting(FieldDescriptor::getFullName)
        .containsExactly("lonja.v1.Feed.type");
  }

  @Test
  void venueTextCannotDriveATerminal() throws Exception {
    Event.Builder news = Event.newBuilder().setInstrument("X:\u001b[2J");
    news.getNewsBuilder().setHeadline("Señal\u001b[31m\n\u009b2J\u007f\u202e");
    assertThat(List.of(Json.line(news.build()), Lines.line(news.build())))
        .allSatisfy(line -> assertThat(line).contains("Señal").matches("[ -~ñ]+"));
    assertThat(Books.ladder(event(BOOK).toBuilder().setSource("\u001b").build()).get(0))
        .matches("[ -~]+");
  }

  @Test
  void aLadderAndALineSayWhetherToTrustTheBook() throws Exception {
    assertThat(Books.ladder(event(BOOK)))
        .containsExactly(
            "XEMD:IPC MR27  STALE (no packet)  from intra  at 1970-01-01T00:00:01.500Z",
            "ORDERS  SIZE     BID  ASK  SIZE  ORDERS",
            "           2  market",
            "     1     5       0",
            "          30  -12.25");
    assertThat(Lines.line(event(BOOK)))
        .isEqualToNormalizingWhitespace(
            "00:00:01.500 book XEMD:IPC MR27 STALE (no packet) bids 2@market 5@0 30@-12.25"
                + " asks none [intra]");
  }

  private static String json(String event) throws TextFormat.ParseException {
    return Json.line(event(event)).replace('"', '\'');
  }

  private static Event event(String text) throws TextFormat.ParseException {
    return TextFormat.parse(text, Event.class);
  }
}
