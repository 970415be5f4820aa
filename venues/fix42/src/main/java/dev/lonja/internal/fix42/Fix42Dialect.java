package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.fix.FixDialect;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.fix.UnreadMessages;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import java.time.LocalDate;
import java.util.Collection;
import java.util.Set;

/** A live FIX 4.2 feed: one subscription for each symbol, and a snapshot for each book in doubt. */
final class Fix42Dialect implements FixDialect {
  private final FixSession session;
  private final Subscriptions subscriptions;
  private final Fix42Market market;
  private final UnreadMessages unread;

  Fix42Dialect(FixSession session, FeedIdentity feed, Fix42Settings settings, FeedPort port) {
    this.session = session;
    subscriptions = new Subscriptions(session, settings, port);
    SharedNames sharedNames = new SharedNames(port.stored(), port::store);
    market = new Fix42Market(feed, settings.sizeScale(), sharedNames, subscriptions, port);
    unread = new UnreadMessages(port);
  }

  @Override
  public void onTradingDay(LocalDate day, long nowNs) {
    market.beginDay(day);
  }

  @Override
  public void onLogon(FixMessage reply, long nowNs) {
    market.onLogon(reply, nowNs);
    subscriptions.onLogon();
  }

  @Override
  public void onMessage(FixMessage message, long nowNs) {
    switch (message.type()) {
      case "W" -> {
        if (market.read(message, nowNs)) {
          session.report(FeedStatus.State.LIVE, null);
        }
      }
      case "B" -> market.readNews(message, nowNs);
      case "Y", "j", "3" -> onRejection(message, nowNs);
      case "0" -> {}
      default -> unread.passOver(message);
    }
  }

  @Override
  public void onBacklog(FixMessage message, long nowNs) {
    switch (message.type()) {
      case "W" -> market.readBacklog(message, nowNs);
      case "B" -> market.readNews(message, nowNs);
      default -> {}
    }
  }

  @Override
  public void onRefused(FixMessage message, Reason reason, long nowNs) {
    if (UnreadMessages.mayChangeBook(message.type())) {
      Set<Subscription> concerned = market.skip(message, reason, nowNs);
      refresh(concerned.isEmpty() ? subscriptions.all() : concerned, nowNs);
    }
  }

  @Override
  public void onLoss(Reason reason, long nowNs) {
    market.lose(reason, nowNs);
    refresh(subscriptions.all(), nowNs);
  }

  @Override
  public boolean onReset(FixMessage logon, long nowNs) {
    market.onLogon(logon, nowNs);
    subscriptions.doubtAll();
    refresh(subscriptions.all(), nowNs);
    return true;
  }

  @Override
  public void onDisconnected(Reason reason, boolean wasLoggedOn, long nowNs) {}

  @Override
  public void onTimer(long nowNs) {
    market.onTimer(nowNs);
    subscriptions.onTimer(nowNs);
  }

  @Override
  public boolean onCommand(FeedCommand command, long nowNs) {
    if (command.action() != FeedCommand.Action.RESYNC) {
      return false;
    }
    session.reconnect(new Reason(Reason.Code.OPERATOR, "resynchronising, as asked"));
    return true;
  }

  private void onRejection(FixMessage message, long nowNs) {
    Subscription ended = subscriptions.onRejection(message, nowNs);
    if (ended != null) {
      String text = Fix42Market.rejection(message, ended.symbol);
      market.distrust(ended, new Reason(Reason.Code.REQUEST_REFUSED, text));
    }
  }

  private void refresh(Collection<Subscription> symbols, long nowNs) {
    symbols.forEach(subscription -> subscriptions.refresh(subscription, nowNs));
  }
}
