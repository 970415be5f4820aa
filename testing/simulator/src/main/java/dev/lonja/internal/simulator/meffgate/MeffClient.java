package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Account;
import dev.lonja.internal.simulator.fix.Application;
import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.fix.SessionRefusal;
import dev.lonja.internal.simulator.meffgate.Entry.Topic;
import dev.lonja.internal.simulator.meffgate.Subscription.Criteria;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** One logged-on MEFFGate client: checks, limits and groups its requests. */
final class MeffClient implements Application {
  private static final int MAX_PRICE_SUBSCRIPTIONS = 5;
  private static final String ENTRY_TYPES = "01246789BCMNO";

  private final MeffGateway gateway;
  private final Session session;
  private final Account account;
  private final Feed feed;
  private final List<Subscription> accepted = new ArrayList<>();
  private final List<Subscription> pending = new ArrayList<>();
  private boolean grouping;
  private boolean groupClosed;

  MeffClient(MeffGateway gateway, Session session, Account account, Feed feed) {
    this.gateway = gateway;
    this.session = session;
    this.account = account;
    this.feed = feed;
  }

  @Override
  public void describe(Body logon) {
    logon.flag(464, true).add(1137, 9).add(1408, "M5.4").add(58, "HF MEFFGate simulator");
  }

  @Override
  public void loggedOn() {
    reportLink();
    if (gateway.plays(MeffGateReading.NEWS_AT_LOGON)) {
      feed.greet();
    }
  }

  @Override
  public void tick() {
    feed.tick();
  }

  void reportLink() {
    session.send(gateway.networkStatus(""));
  }

  @Override
  public void handle(Request request) {
    switch (request.type()) {
      case "BC" -> requestNetworkStatus(request);
      case "BE" -> changePassword(request);
      default -> subscribe(request);
    }
  }

  void deliver(Entry entry) {
    feed.deliver(entry);
  }

  private void requestNetworkStatus(Request request) {
    if (request.is(935, "2")) {
      session.send(gateway.networkStatus(request.get(933)));
    } else {
      Body reject = new Body("j").add(45, request.get(34)).add(372, "BC").add(380, 0);
      session.refuse(reject, "NetworkRequestType must be 2");
    }
  }

  private void changePassword(Request request) {
    Body answer = new Body("BF").add(923, request.get(923)).add(553, request.get(553));
    if (request.is(924, "3") && account.authenticates(request)) {
      account.password(request.get(925));
      session.send(answer.add(926, 5));
    } else {
      gateway.refused("35=BE: The password was not changed");
      session.send(answer.add(926, 6).add(927, "Invalid request, username or password"));
    }
  }

  private void subscribe(Request request) {
    try {
      Subscription subscription = read(request);
      accepted.add(subscription);
      pending.add(subscription);
    } catch (SessionRefusal refusal) {
      reject(request, refusal);
    }
    if (request.is(21500, "Y")) {
      grouping = true;
      return;
    }
    groupClosed = grouping;
    if (!pending.isEmpty()) {
      feed.activate(List.copyOf(pending));
      pending.clear();
    }
  }

  private Subscription read(Request request) throws SessionRefusal {
    String type = request.type();
    boolean prices = type.equals("V");
    int invalid = code(type, 1, 20);
    SessionRefusal.unless(!groupClosed, invalid, "No request is accepted after a group has ended");
    SessionRefusal.unless(
        accepted.stream().filter(held -> held.type().equals(type)).count()
            < (prices ? MAX_PRICE_SUBSCRIPTIONS : 1),
        invalid,
        "The maximum number of subscriptions has been reached");
    SessionRefusal.unless(
        request.is(263, "1") || !request.has(263),
        prices ? 4 : invalid,
        "SubscriptionRequestType must be 1");
    Criteria criteria = new Criteria(request.get(167), request.get(48), request.get(200));
    long matches = feed.count(criteria);
    if (!type.equals("g")) {
      checkSelection(request, invalid);
      SessionRefusal.unless(matches > 0, code(type, 2, 19), "No security matches the selection");
    }
    PriceRequest wanted = prices ? readPrices(request) : new PriceRequest(id(request), 0, "");
    return new Subscription(type, wanted, topics(request), criteria, matches);
  }

  private static void checkSelection(Request request, int invalid) throws SessionRefusal {
    SessionRefusal.unless(request.is(55, "[N/A]"), invalid, "Symbol must be [N/A]");
    SessionRefusal.unless(!request.has(559) || request.is(559, "1"), invalid, "Tag 559 must be 1");
    SessionRefusal.unless(!request.has(48) || request.is(22, "8"), invalid, "Tag 48 needs 22=8");
    SessionRefusal.unless(
        Set.of("", "F", "O", "R").contains(request.get(167)),
        code(request.type(), 5, 20),
        "Unsupported SecurityType");
  }

  private PriceRequest readPrices(Request request) throws SessionRefusal {
    SessionRefusal.unless(
        accepted.stream()
            .noneMatch(held -> held.type().equals("V") && request.is(262, held.request().id())),
        1,
        "Duplicate MDReqID");
    PriceRequest wanted = PriceRequest.read(request, ENTRY_TYPES);
    gateway.checkPriceRequest();
    return wanted;
  }

  private static Set<Topic> topics(Request request) {
    return switch (request.type()) {
      case "g" -> EnumSet.of(Topic.SESSION);
      case "e" -> EnumSet.of(Topic.STATUS, Topic.DEFINITION_UPDATE);
      case "x" ->
          request.has(263)
              ? EnumSet.of(Topic.DEFINITION, Topic.DEFINITION_UPDATE, Topic.STATUS)
              : EnumSet.of(Topic.DEFINITION, Topic.DEFINITION_UPDATE);
      default ->
          request.all(269).contains("0") || request.all(269).contains("1")
              ? EnumSet.of(Topic.BOOK, Topic.INDICATION, Topic.STATISTICS)
              : EnumSet.of(Topic.STATISTICS);
    };
  }

  /** The code that refuses a request: g and V have one for everything. */
  private static int code(String type, int forDefinitions, int forStatuses) {
    return switch (type) {
      case "g" -> 6;
      case "x" -> forDefinitions;
      case "e" -> forStatuses;
      default -> 0;
    };
  }

  private static String id(Request request) {
    return request.get(335) + request.get(320) + request.get(324);
  }

  private void reject(Request request, SessionRefusal refusal) {
    if (request.type().equals("V")) {
      PriceRequest.reject(session, request, refusal);
      return;
    }
    String id = id(request);
    int code = refusal.code();
    Body answer =
        switch (request.type()) {
          case "g" -> new Body("h").add(335, id).add(336, 100).flag(325, false).add(340, code);
          case "x" -> new Body("y").add(320, id).add(560, code);
          default -> new Body("f").add(324, id).add(55, "[N/A]").flag(325, false).add(326, code);
        };
    session.refuse(answer, refusal.text());
  }
}
