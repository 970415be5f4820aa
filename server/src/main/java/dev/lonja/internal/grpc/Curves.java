package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Topics;
import dev.lonja.internal.history.Needs;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Spelling;
import dev.lonja.v1.ChainRow;
import dev.lonja.v1.GetChainRequest;
import dev.lonja.v1.GetChainResponse;
import dev.lonja.v1.GetCurveRequest;
import dev.lonja.v1.GetCurveResponse;
import dev.lonja.v1.InstrumentState;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Futures curves and option chains, from the hub's state. */
final class Curves {
  private static final int MAX_NAME_LENGTH = 200;

  /** Those with no expiry come last. */
  private static final Comparator<Instrument> ORDER =
      Comparator.comparing((Instrument contract) -> expiryOf(contract).isEmpty())
          .thenComparing(Curves::expiryOf)
          .thenComparingLong(Instrument::strike)
          .thenComparing(contract -> contract.instrument().market())
          .thenComparing(contract -> ApiValues.text(contract.root()));

  private Curves() {}

  static GetCurveResponse curve(Query query, GetCurveRequest request, Rights rights) {
    List<Topic> futures =
        find(
            query,
            Instrument.Kind.FUTURE,
            request.getUnderlying(),
            request.getMarketsList(),
            rights);
    String advice = "name one market";
    Snapshot snapshot = inOrder(query, futures, advice);
    return GetCurveResponse.newBuilder()
        .setSeq(snapshot.seq())
        .addAllFutures(snapshot.states(request.getDepth(), query, advice))
        .build();
  }

  static GetChainResponse chain(Query query, GetChainRequest request, Rights rights) {
    List<Topic> all =
        find(
            query,
            Instrument.Kind.OPTION,
            request.getUnderlying(),
            request.getMarketsList(),
            rights);
    String advice = "name one expiry, or less depth";
    Snapshot snapshot = inOrder(query, expiring(all, request.getExpiry().strip()), advice);
    List<Topic> options = snapshot.topics();
    List<InstrumentState> states = snapshot.states(request.getDepth(), query, advice);
    GetChainResponse.Builder response = GetChainResponse.newBuilder().setSeq(snapshot.seq());
    int firstOfStrike = 0;
    for (int i = 0; i < options.size(); i++) {
      Instrument option = options.get(i).instrument();
      if (i > 0 && ORDER.compare(option, options.get(i - 1).instrument()) != 0) {
        firstOfStrike = response.getRowsCount();
      }
      ChainRow.Builder row = rowFor(option, response, firstOfStrike);
      if (option.right() == Instrument.Right.CALL) {
        row.setCall(states.get(i));
      } else {
        row.setPut(states.get(i));
      }
    }
    return response.build();
  }

  /**
   * The contracts of a name, and one of each other name for a suggestion. A contract may have its
   * name from an underlying that is defined after it, so the test takes two passes.
   */
  static Needs needsOf(Instrument.Kind kind, String asked, List<String> markets, Rights rights) {
    String name = InstrumentId.tidy(asked);
    Set<String> named = new HashSet<>();
    Map<String, InstrumentId> examples = new HashMap<>();
    Predicate<Instrument> test =
        contract -> {
          InstrumentId id = contract.instrument();
          if (isNamed(name, contract)) {
            named.add(contract.kind() == Instrument.Kind.OPTION ? "" : id.symbol());
            return true;
          }
          return contract.kind() == kind
              && (named.contains(contract.underlying())
                  || id.equals(
                      examples.computeIfAbsent(
                          contract.root() + " " + contract.underlying(), key -> id)));
        };
    return Needs.byDefinition(
        Selection.of(List.of(), markets).seenBy(rights)::matches, test, 2, Integer.MAX_VALUE);
  }

  /**
   * The copies are sorted, because the definitions of the topics themselves may change meanwhile.
   */
  private static Snapshot inOrder(Query query, List<Topic> found, String advice) {
    Snapshot snapshot =
        query.onHub((hub, nowNs) -> Snapshot.take(hub, found, query.account(), advice));
    snapshot.topics().sort(Comparator.comparing(Topic::instrument, ORDER));
    return snapshot;
  }

  /** Two calls of one strike, such as an American and a European, each get a row. */
  private static ChainRow.Builder rowFor(
      Instrument option, GetChainResponse.Builder response, int firstOfStrike) {
    for (int i = firstOfStrike; i < response.getRowsCount(); i++) {
      ChainRow.Builder row = response.getRowsBuilder(i);
      if (option.right() == Instrument.Right.CALL ? !row.hasCall() : !row.hasPut()) {
        return row;
      }
    }
    ChainRow.Builder row = response.addRowsBuilder().setExpiry(expiryOf(option));
    ApiValues.price(option.strike(), row::setStrikeNanos);
    return row;
  }

  private static List<Topic> expiring(List<Topic> options, String when) {
    if (!when.matches("(\\d{4}-\\d{2}(-\\d{2}|-w\\d)?)?")) {
      throw Requests.invalid("expiry is a month such as 2027-03, or a date such as 2027-03-19");
    }
    List<Topic> chosen =
        options.stream().filter(topic -> expiryOf(topic.instrument()).startsWith(when)).toList();
    if (chosen.isEmpty()) {
      throw new Refusal(
          Refusal.Kind.NOT_FOUND,
          options.stream()
              .map(topic -> expiryOf(topic.instrument()))
              .distinct()
              .sorted()
              .limit(40)
              .collect(
                  Collectors.joining(", ", "none expires in " + when + ": the expiries are ", "")));
    }
    return chosen;
  }

  /**
   * A name is the contract's root, its underlying or that one's first word, or else one of those of
   * the contract that is its underlying.
   */
  private static List<Topic> find(
      Query query, Instrument.Kind kind, String asked, List<String> markets, Rights rights) {
    if (asked.isBlank() || asked.length() > MAX_NAME_LENGTH) {
      throw Requests.invalid("underlying has from 1 to 200 characters, as in IPC");
    }
    String name = InstrumentId.tidy(asked);
    Selection selection = Selection.of(List.of(), markets).seenBy(rights);
    Topics topics = query.topics();
    List<Topic> found =
        topics.page(
            selection,
            topic -> isOf(kind, topic) && isOn(name, topic.instrument(), topics),
            "",
            Integer.MAX_VALUE);
    if (found.isEmpty()) {
      throw notFound(
          kind, name, topics.page(selection, topic -> isOf(kind, topic), "", Integer.MAX_VALUE));
    }
    return found;
  }

  private static boolean isOf(Instrument.Kind kind, Topic topic) {
    return topic.definition() != null
        && topic.instrument().kind() == kind
        && !topic.id().isCross()
        && (kind != Instrument.Kind.OPTION || topic.instrument().right() != null);
  }

  private static boolean isOn(String name, Instrument contract, Topics topics) {
    if (isNamed(name, contract) || contract.underlying() == null) {
      return isNamed(name, contract);
    }
    Topic future =
        topics.find(InstrumentId.of(contract.instrument().market(), contract.underlying()));
    return future != null && isNamed(name, future.instrument());
  }

  private static boolean isNamed(String name, Instrument contract) {
    String underlying = ApiValues.text(contract.underlying());
    return name.equalsIgnoreCase(contract.root())
        || name.equalsIgnoreCase(underlying)
        || (underlying.startsWith(" ", name.length())
            && underlying.regionMatches(true, 0, name, 0, name.length()));
  }

  private static Refusal notFound(Instrument.Kind kind, String name, List<Topic> ofKind) {
    Set<String> names = new TreeSet<>();
    ofKind.stream()
        .flatMap(topic -> Stream.of(topic.instrument().root(), topic.instrument().underlying()))
        .filter(Objects::nonNull)
        .forEach(names::add);
    return new Refusal(
        Refusal.Kind.NOT_FOUND,
        "no %s has the root or underlying %s: %s"
            .formatted(
                kind == Instrument.Kind.FUTURE ? "future" : "option",
                name,
                Spelling.nearest(name, names)
                    .map(nearest -> "did you mean " + nearest + "?")
                    .orElse("list the instruments to see what there is")));
  }

  private static String expiryOf(Instrument contract) {
    return ApiValues.text(contract.expiry() != null ? contract.expiry() : contract.maturity());
  }
}
