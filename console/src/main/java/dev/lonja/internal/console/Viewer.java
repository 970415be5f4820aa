package dev.lonja.internal.console;

import dev.lonja.internal.access.Caller;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.monitor.Timeline;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What one admitted page is shown: all of it within its rights, and only the rows on its screen.
 */
final class Viewer {
  private static final int MAX_ROWS = 400;
  private static final Pattern ID = Pattern.compile("(?sU)\\w+:.*\\S.*");
  private static final Set<EventType> ROW_TYPES =
      Set.of(EventType.BOOK, EventType.STATISTICS, EventType.STATUS, EventType.SESSION);

  private final Console console;
  private final Wire wire;
  private final Caller caller;
  private final MemoryBudget.Account account;
  private final Listing listing;

  /** If not, the page is shown the feeds and the cluster, and no book. */
  private final boolean serving;

  private Rights rights;
  private @Nullable Watch rows;
  private @Nullable Detail detail;
  private List<Timeline.Item> timelineSent = List.of();

  Viewer(Console console, Wire wire, Caller caller, Rights rights) {
    this.console = console;
    this.wire = wire;
    this.caller = caller;
    this.rights = rights;
    serving = console.monitor.isServing();
    account = console.gate.openAccount(caller, rights);
    listing = new Listing(console.monitor, Selection.everything().seenBy(rights), wire, account);
    wire.send(
        Map.of(
            "type",
            "welcome",
            "name",
            rights.name(),
            "token",
            console.gate.needsToken(),
            "serving",
            serving));
    refresh();
  }

  /** Sends how the feeds stand, and what has changed in the timeline and the catalogue. */
  void refresh() {
    if (serving != console.monitor.isServing()) {
      wire.end(new Refusal(Refusal.Kind.UNAVAILABLE, "its place in the cluster has changed"));
      return;
    }
    if (!wire.isReady()) {
      return;
    }
    Map<String, Object> overview = console.overview.seenBy(rights, console.monitor.members());
    overview.put("levers", rights.mayOperate() ? console.levers.describe() : List.of());
    List<Timeline.Item> timeline = console.overview.timelineSeenBy(rights);
    if (!timeline.equals(timelineSent)) {
      overview.put("timeline", timeline.stream().map(Overview::describe).toList());
      timelineSent = timeline;
    }
    wire.send(overview);
    listing.compare();
    onRoom();
  }

  void onAcknowledged() {
    wire.onAcknowledged();
    onRoom();
  }

  void showRows(List<String> ids) {
    List<String> askable = ids.stream().filter(this::isAskable).limit(MAX_ROWS).toList();
    if (askable.isEmpty()) {
      closeRows();
    } else {
      rows = rows != null ? rows : new Watch(console, wire, account.openAnother(), this::sendRows);
      rows.follow(Selection.of(askable, List.of()).seenBy(rights), ROW_TYPES, 1);
    }
  }

  /** Follows one instrument in full. Its messages bear the view's name, as the page gave it. */
  void open(String view, String id, String barSeconds) {
    if (!barSeconds.matches("\\d{1,5}") || !ID.matcher(id).matches()) {
      throw Page.notUnderstood();
    }
    closeDetail();
    if (isAskable(id)) {
      long barNs = Long.parseLong(barSeconds) * Times.SECOND;
      detail =
          new Detail(
              console, wire, view, new Chart.Plan(InstrumentId.parse(id), barNs), rights, account);
    } else {
      wire.send(Map.of("type", "detail", "view", view, "events", List.of()));
    }
  }

  void closeDetail() {
    if (detail != null) {
      detail.stop();
      detail = null;
    }
  }

  void pull(String lever, boolean on) {
    rights.requireOperator();
    console.levers.pull(lever, on);
    refresh();
  }

  void recheck() {
    console
        .gate
        .recheck(caller, rights)
        .ifPresentOrElse(wire::end, () -> rights = console.gate.admit(caller));
  }

  void stop() {
    closeRows();
    closeDetail();
    account.close();
  }

  private void closeRows() {
    if (rows != null) {
      rows.stop();
      rows = null;
    }
  }

  private void onRoom() {
    if (wire.isReady()) {
      if (rows != null) {
        rows.wake();
      }
      if (detail != null) {
        detail.wake();
      }
      listing.sendSome();
    }
  }

  private void sendRows(List<Entry> entries) {
    wire.send(
        Map.of("type", "rows", "events", entries.stream().map(e -> Watch.fieldsOf(e, 1)).toList()));
  }

  /**
   * What the hub would refuse is passed over, so that one such row does not cost all the others.
   */
  private boolean isAskable(String id) {
    return serving
        && id.length() <= Selection.MAX_PATTERN_LENGTH
        && (!ID.matcher(id).matches() || rights.maySee(InstrumentId.parse(id)));
  }
}
