package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.FixSession;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** The requests that follow each Logon, as one group, and which price requests were refused. */
final class Subscriptions {
  private static final String ENTRY_TYPES = "01246789BCMNO";

  private final FixSession session;
  private final MeffGateSettings settings;
  private final Set<String> priceRequests = new HashSet<>();
  private final Set<String> refused = new HashSet<>();
  private int fences;

  Subscriptions(FixSession session, MeffGateSettings settings) {
    this.session = session;
    this.settings = settings;
  }

  void send() {
    List<MeffGateSettings.Selection> selections = settings.selections();
    var listed = selections.size() == 1 ? selections.get(0) : MeffGateSettings.Selection.ALL;
    session.send(new FixBody("BC").add(935, 2).add(933, "link"));
    session.send(new FixBody("g").add(335, "status").add(263, 1).add(21500, "Y"));
    session.send(
        listed.addTo(new FixBody("x").add(320, "list").add(559, 1)).add(263, 1).add(21500, "Y"));
    for (int i = 1; i <= selections.size(); i++) {
      String id = "prices" + i;
      FixBody request = new FixBody("V").add(262, id).add(263, 1).add(264, settings.depth());
      request.add(265, 0).add(267, ENTRY_TYPES.length());
      ENTRY_TYPES.chars().forEach(type -> request.add(269, Character.toString(type)));
      selections.get(i - 1).addTo(request.add(146, 1));
      session.send(request.add(21500, i < selections.size() ? "Y" : "N"));
      priceRequests.add(id);
    }
    sendFence();
  }

  /** Sends another Test Request when the budget allows, if one is still needed then. */
  void askForSignOfLife(BooleanSupplier stillNeeded) {
    session.ask(
        "fence",
        () -> {
          if (stillNeeded.getAsBoolean()) {
            sendFence();
          }
        });
  }

  /** Whether a Heartbeat answers one of our Test Requests. */
  boolean isFenceAnswer(FixMessage heartbeat) {
    return heartbeat.find(112) && heartbeat.startsWith("fence");
  }

  /** Notes a refusal, and says whether it ends a price subscription that was running until now. */
  boolean endsPrices(MeffGateRefusal refusal) {
    return priceRequests.contains(refusal.requestId()) && refused.add(refusal.requestId());
  }

  boolean anyWasRefused() {
    return !refused.isEmpty();
  }

  boolean allWereRefused() {
    return refused.size() == settings.selections().size();
  }

  void forgetRefusals() {
    refused.clear();
  }

  private void sendFence() {
    session.send(new FixBody("1").add(112, "fence" + ++fences));
  }
}
