package dev.lonja.internal.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.client.CrossInstruments;
import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.testkit.Events;
import dev.lonja.v1.EventType;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.UpdateSubscriptionRequest;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class StreamsTest implements Outlet {
  private final List<String> sent = new ArrayList<>();

  @Test
  void aStreamJoinsTheLiveHubAsItWasLastChangedAndGetsNothingThatItGaveUp() {
    Hub past = new Hub(1, HubLimits.DEFAULT);
    Hub live = new Hub(2, HubLimits.DEFAULT);
    List.of("X:A", "X:B").forEach(id -> live.publish(Events.book(id, "1@1 |"), "f", 1));
    SubscribeRequest request =
        SubscribeRequest.newBuilder()
            .addInstruments("X:A")
            .addTypes(EventType.EVENT_TYPE_BOOK)
            .addDefine(CrossInstruments.merged("old", "X:A", "X:B"))
            .build();
    Subscriber stream = Requests.terms(request, Rights.ALL).open(past, "id", new byte[0], this, 1);
    UpdateSubscriptionRequest change =
        UpdateSubscriptionRequest.newBuilder()
            .addAdd("X:B")
            .addAllRemove(List.of("X:A", "MY:old"))
            .addDefine(CrossInstruments.merged("new", "X:A", "X:B"))
            .setDepth(1)
            .build();
    Requests.change(change).applyTo(past, stream, 1).open(live, "id", new byte[0], this, 2);
    live.flush(2);

    assertThat(sent).containsExactly("X:B to depth 1", "MY:new to depth 1");
    assertThat(live.subscriber("id")).isPresent();
  }

  @Override
  public boolean isReady() {
    return true;
  }

  @Override
  public void send(Frame frame) {
    for (int i = 0; i < frame.size(); i++) {
      sent.add(frame.entry(i).event().instrument() + " to depth " + frame.depth());
    }
  }

  @Override
  public void fail(Refusal why) {
    throw why;
  }
}
