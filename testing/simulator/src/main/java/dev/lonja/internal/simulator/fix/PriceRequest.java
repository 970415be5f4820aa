package dev.lonja.internal.simulator.fix;

/**
 * What all venues read in a Market Data Request (35=V).
 *
 * @param id tag 262
 * @param depth levels per side; 0 is all
 * @param types the entry types wanted, one character each
 */
public record PriceRequest(String id, int depth, String types) {
  /** Reads a request to a venue that offers these entry types; refuses with a code for tag 281. */
  public static PriceRequest read(Request request, String offered) throws SessionRefusal {
    long depth = request.number(264);
    SessionRefusal.unless(depth >= 0 && depth <= Integer.MAX_VALUE, 5, "Unsupported MarketDepth");
    SessionRefusal.unless(
        request.is(265, "0") || (!request.has(265) && !request.is(263, "1")),
        6,
        "MDUpdateType must be 0");
    for (String type : request.all(269)) {
      SessionRefusal.unless(
          type.length() == 1 && offered.contains(type), 8, "Unsupported MDEntryType " + type);
    }
    return new PriceRequest(request.get(262), (int) depth, String.join("", request.all(269)));
  }

  /** Answers a refused request with a Market Data Request Reject. */
  public static void reject(Session session, Request request, SessionRefusal refusal) {
    session.refuse(
        new Body("Y").add(262, request.get(262)).add(281, refusal.code()), refusal.text());
  }
}
