package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Limits;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a dialect has sent on one connection, so that an answer can be tied to its request. */
final class SentRequests {
  private static final int MAX_REQUESTS = Limits.INSTRUMENTS;
  private static final int[] ANSWER_ID_TAGS = {379, 262, 320, 324, 335, 923, 933};

  private final Map<Long, FixBody> bySequence = new HashMap<>();
  private final Map<String, FixBody> byId = new HashMap<>();

  /** Requests that are answered once. These are forgotten first, and a subscription never is. */
  private final Map<Long, FixBody> single = new LinkedHashMap<>();

  void add(long sequence, FixBody request) {
    bySequence.put(sequence, request);
    String id = request.requestId();
    if (id != null) {
      byId.put(id, request);
    }
    if (!"1".equals(request.value(263)) || bySequence.size() - single.size() > MAX_REQUESTS) {
      single.put(sequence, request);
    }
    if (single.size() > MAX_REQUESTS / 10) {
      Long eldest = single.keySet().iterator().next();
      FixBody forgotten = single.remove(eldest);
      bySequence.remove(eldest);
      if (forgotten != null) {
        byId.remove(forgotten.requestId(), forgotten);
      }
    }
  }

  /** Our numbers have started again, so an old number names no request any more. */
  void forgetNumbers() {
    bySequence.clear();
    single.clear();
  }

  /** The request that a message names by its id, or else by RefSeqNum (45). */
  @Nullable FixBody namedBy(FixMessage answer) {
    for (int tag : ANSWER_ID_TAGS) {
      FixBody request = answer.find(tag) ? byId.get(answer.latin1()) : null;
      if (request != null) {
        return request;
      }
    }
    return answer.find(45) ? bySequence.get(answer.number()) : null;
  }
}
