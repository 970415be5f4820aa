package dev.lonja.client;

import dev.lonja.v1.CrossInstrument;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.UpdateSubscriptionRequest;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What an update does to a subscription. */
final class Changes {
  private Changes() {}

  /** The request that would open the stream as it is after the change. */
  static SubscribeRequest apply(SubscribeRequest request, UpdateSubscriptionRequest change) {
    boolean isEverything = request.getInstrumentsCount() + request.getDefineCount() == 0;
    Set<String> patterns = tidy(isEverything ? List.of("*") : request.getInstrumentsList());
    Map<String, CrossInstrument> defined = new LinkedHashMap<>();
    request.getDefineList().forEach(one -> defined.put(CrossInstruments.id(one), one));
    for (String removed : tidy(change.getRemoveList())) {
      patterns.remove(removed);
      defined.remove(removed);
    }
    patterns.addAll(tidy(change.getAddList()));
    change.getDefineList().forEach(one -> defined.put(CrossInstruments.id(one), one));
    if (patterns.isEmpty() && defined.isEmpty()) {
      throw new IllegalArgumentException("nothing would be left: close the subscription instead");
    }
    return request.toBuilder()
        .clearInstruments()
        .addAllInstruments(patterns)
        .clearDefine()
        .addAllDefine(defined.values())
        .setDepth(change.hasDepth() ? change.getDepth() : request.getDepth())
        .build();
  }

  private static Set<String> tidy(List<String> patterns) {
    Set<String> tidy = new LinkedHashSet<>();
    patterns.forEach(pattern -> tidy.add(pattern.strip().replaceAll("\\s+", " ")));
    return tidy;
  }
}
