package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixDialect;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A live FIX 4.2 feed: one subscription for each symbol, and a snapshot for each book in doubt. */
final class Fix42Dialect implements FixDialect {
  private static final int SNAPSHOT = 0;
  private static final int SUBSCRIBE = 1;

  private final FixSession session;
  private final Fix42Settings settings;
  private final Market market;
  private final Map<String, String> symbolOfRequest = new HashMap<>();

  /** Symbols whose snapshot was asked for, so that a bad answer does not lead to asking again. */
  private final Set<String> refreshing = new HashSet<>();

  /** A snapshot of these would be shown as live, and never be updated. */
  private final Set<String> refused = new HashSet<>();

  private long requests;

  Fix42Dialect(FixSession session, Fix42Settings settings, Market market) {
    this.session = session;
    this.settings = settings;
    this.market = market;
  }

  @Override
  public void onTradingDay(LocalDate day, long nowNs) {
    market.beginDay(day);
  }

  @Override
  public void onLogon(FixMessage reply, long nowNs) {
    market.onLogon(reply, nowNs);
    symbolOfRequest.clear();
    refreshing.clear();
    refused.clear();
    settings.symbols().forEach(symbol -> symbolOfRequest.put(request(symbol, SUBSCRIBE), symbol));
  }

  @Override
  public void onMessage(FixMessage message, long nowNs) {
    switch (message.type()) {
      case "W" -> onSnapshot(message, nowNs);
      case "Y", "j", "3" -> onRejection(message);
      case "0" -> {}
      default -> market.passOver(message);
    }
  }

  @Override
  public void onRefused(FixMessage message, Reason reason, long nowNs) {
    if (Market.isPrices(message)) {
      String symbol = market.skip(message, reason, nowNs);
      refresh(
          symbol != null && settings.symbols().contains(symbol)
              ? List.of(symbol)
              : settings.symbols());
    }
  }

  @Override
  public void onLoss(Reason reason, long nowNs) {
    market.lose(reason, nowNs);
    refreshing.clear();
    refresh(settings.symbols());
  }

  @Override
  public void onDisconnected(Reason reason, boolean wasLoggedOn, long nowNs) {}

  @Override
  public boolean onCommand(FeedCommand command, long nowNs) {
    if (command.action() != FeedCommand.Action.RESYNC) {
      return false;
    }
    session.reconnect(new Reason(Reason.Code.OPERATOR, "resynchronising, as asked"));
    return true;
  }

  private void onSnapshot(FixMessage message, long nowNs) {
    if (isNeverUpdated(message)) {
      return;
    }
    String symbol = market.read(message, nowNs);
    if (!refreshing.isEmpty() && !market.isInDoubt(symbol)) {
      refreshing.remove(symbol);
    }
    session.report(FeedStatus.State.LIVE, null);
  }

  /**
   * A single snapshot may have been asked for just before its symbol's subscription was refused.
   */
  private boolean isNeverUpdated(FixMessage snapshot) {
    return !refused.isEmpty()
        && refused.contains(snapshot.peek(55))
        && !symbolOfRequest.containsKey(snapshot.peek(262));
  }

  private void onRejection(FixMessage message) {
    String symbol = symbolOfRequest.get(message.textOf(262, message.textOf(379, "")));
    String text = Market.rejection(message, symbol);
    session.showRefusal("refused " + symbol, text);
    if (symbol != null) {
      refused.add(symbol);
      market.distrust(symbol, new Reason(Reason.Code.REQUEST_REFUSED, text));
    }
  }

  private void refresh(List<String> symbols) {
    for (String symbol : symbols) {
      if (!refused.contains(symbol) && refreshing.add(symbol)) {
        request(symbol, SNAPSHOT);
      }
    }
  }

  private String request(String symbol, int kind) {
    String id = "md" + ++requests;
    FixBody request = new FixBody("V").add(262, id).add(263, kind).add(264, settings.depth());
    if (kind == SUBSCRIBE) {
      request.add(265, 0);
    }
    request.add(267, settings.entryTypes().size());
    settings.entryTypes().forEach(type -> request.add(269, String.valueOf(type.code)));
    session.send(request.add(146, 1).add(55, symbol));
    return id;
  }
}
