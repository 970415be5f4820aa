package dev.lonja.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.internal.testkit.Events;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Books that change in place, from a batch that is used again. */
class BookUpdatesTest {
  private static final InstrumentId ID = InstrumentId.parse(EngineRig.ID);
  private static final InstrumentId OTHER = InstrumentId.parse("XEMD:OTHER");

  private final EngineRig rig = new EngineRig();
  private final Batch batch = new Batch("intra");

  @BeforeEach
  void theFeedIsLive() {
    rig.set("intra", FeedStatus.State.LIVE);
  }

  @Test
  void aSideThatIsLeftOutIsUnchangedAndOneThatWasNeverGivenIsNotLive() {
    update(side(5), null);
    assertThat(rig.shown()).isEqualTo("RECOVERING intra 5@100 |");

    update(null, Levels.EMPTY);
    assertThat(rig.shown()).isEqualTo("LIVE intra 5@100 |");

    update(side(6), null);
    assertThat(rig.shown()).isEqualTo("LIVE intra 6@100 |");
  }

  @Test
  void theLastBookShownOutlivesALaterChangeOfItsSource() {
    rig.set("fix", FeedStatus.State.LIVE);
    update(side(5), Levels.EMPTY);
    rig.send("fix", Events.book(EngineRig.ID, "5@100 |"));
    update(side(6), null);
    rig.engine.pin("fix", rig.nowNs);
    rig.engine.settle(rig.nowNs);

    update(side(7), null);
    rig.set("fix", FeedStatus.State.RECOVERING);

    assertThat(rig.shown()).isEqualTo("RECOVERING fix 6@100 |");
  }

  @Test
  void eachRecordCarriesThePositionOfItsMessage() {
    batch.begin(rig.nowNs);
    batch.setPosition(3, 41);
    batch.addBook(ID, side(5), Levels.EMPTY, null, Times.NONE);
    batch.setPosition(3, 42);
    batch.addBook(OTHER, side(6), Levels.EMPTY, null, Times.NONE);

    rig.engine.accept(batch);
    assertThat(positionOf(ID)).isEqualTo("3/41");
    assertThat(positionOf(OTHER)).isEqualTo("3/42");

    rig.set("intra", FeedStatus.State.DOWN);
    assertThat(positionOf(OTHER)).isEqualTo("0/0");
  }

  private String positionOf(InstrumentId id) {
    EventRecord record = new EventRecord();
    rig.hub.topics().find(id).read(Topic.BOOK, record);
    return record.envelope().venueSession() + "/" + record.envelope().venueNumber();
  }

  private void update(BookSide bids, BookSide asks) {
    batch.begin(rig.nowNs);
    batch.addBook(ID, bids, asks, null, Times.NONE);
    rig.engine.accept(batch);
  }

  private static Levels side(int size) {
    return Events.book(EngineRig.ID, size + "@100 |").bids();
  }
}
