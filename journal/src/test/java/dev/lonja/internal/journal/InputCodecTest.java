package dev.lonja.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.ByteWriter;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.engine.EngineTap;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class InputCodecTest {
  @Test
  void everyKindOfInputComesBack() {
    List<FeedInput> consumed =
        List.of(
            new FeedInput.Recall(new EarlierRun(5, Times.NEVER, Set.of("a", "b"))),
            new FeedInput.Start(),
            new FeedInput.Connected(1),
            new FeedInput.Received(300, new byte[] {0, -1}),
            new FeedInput.Closed(2, "reset"),
            new FeedInput.PutOff(3, 77),
            new FeedInput.Timer(),
            new FeedInput.Saved(),
            new FeedInput.ClockStep(-5),
            new FeedInput.Warning("topic", "señal"),
            new FeedInput.Command(new FeedCommand(FeedCommand.Action.SET_SEQUENCE, 7, 9)),
            new FeedInput.Retire(),
            new FeedInput.Shutdown());
    List<Input> inputs =
        new ArrayList<>(
            List.of(
                new Input.Setup("", 9, Map.of("lonja.conf", "feeds {}")),
                new Input.Life("f", 8, Map.of("k", "v")),
                new Input.Sent("g", 10, 4, new byte[] {1}),
                new Input.Crash("f", 11, "a fault")));

    consumed.forEach(input -> inputs.add(new Input.Consumed("f", 12, input)));
    inputs.add(new Input.Reload("", 12, Map.of("lonja.conf", "feeds {}")));
    inputs.add(new Input.Rescheduled("f", 12));
    Stream.of(EngineTap.Call.values()).forEach(call -> inputs.add(new Input.Call("g", 13, call)));
    // The recorder writes a Reschedule as Rescheduled, whose calendar is in the Reload before it.
    assertThat(
            Stream.concat(
                consumed.stream().<Class<?>>map(Object::getClass),
                Stream.of(FeedInput.Reschedule.class)))
        .containsOnly(FeedInput.class.getPermittedSubclasses());
    assertThat(inputs.stream().<Class<?>>map(Object::getClass))
        .containsOnly(Input.class.getPermittedSubclasses());

    ByteWriter out = new ByteWriter();
    InputCodec codec = new InputCodec();
    for (List<Input> block : List.of(inputs.subList(0, 9), inputs.subList(9, inputs.size()))) {
      block.forEach(input -> write(codec, input));
      ByteWriter bytes = codec.finish();
      out.raw(bytes.array(), 0, bytes.length());
      codec.clear();
    }
    assertThat(InputCodec.read(new ByteReader(out.toArray())))
        .usingRecursiveComparison()
        .withStrictTypeChecking()
        .ignoringFieldsMatchingRegexes(".*(facts|stored|texts)")
        .isEqualTo(inputs);
    assertThat(InputCodec.read(new ByteReader(out.toArray())))
        .contains(inputs.get(0), inputs.get(1), inputs.get(4));
  }

  private static void write(InputCodec codec, Input input) {
    if (input instanceof Input.Call call) {
      codec.writeCall(call.feed(), call.timeNs(), call.call());
    } else if (input instanceof Input.Consumed one
        && one.input() instanceof FeedInput.Received read) {
      ByteWriter bytes = new ByteWriter();
      bytes.raw(read.bytes(), 0, read.bytes().length);
      codec.writeReceived(one.feed(), one.timeNs(), read.link(), bytes);
    } else {
      codec.write(input);
    }
  }
}
