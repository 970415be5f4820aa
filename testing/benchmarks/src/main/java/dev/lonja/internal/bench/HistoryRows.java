package dev.lonja.internal.bench;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import dev.lonja.client.LonjaClient;
import dev.lonja.client.Subscription;
import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Ports;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.journal.Compactor;
import dev.lonja.internal.journal.Journal;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.CallOptions;
import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCalls;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** The size of a large recording, and the speed of reading it through gRPC. */
final class HistoryRows {
  private static final int EVENTS = JournalRows.EVENTS;
  private static final int QUERIES = 100;

  private HistoryRows() {}

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    Sample small = serving(lab, JournalRows.record(lab, EVENTS / 10), HistoryRows::queryMillis);
    Path folder = JournalRows.record(lab, EVENTS);
    measureSize(folder, table);
    Sample large = serving(lab, folder, HistoryRows::queryMillis);
    table.add(
        String.format(Locale.ROOT, "A book as of a time, among %,d events", EVENTS),
        large.in(" ms"),
        Target.of("< 100 ms", large.median() < 100));
    double ratio = large.median() / small.median();
    table.add(
        "The same, beside a tenth as many",
        Sample.round(large.median()) + " ms",
        small.in(" ms"),
        Sample.round(ratio) + "×",
        Target.of("≤ 2×", ratio <= 2));
    Sample parsed = new Sample();
    Sample tops = new Sample();
    Sample counted =
        serving(
            lab,
            folder,
            client -> {
              Sample rates = new Sample();
              for (int run = 0; run < lab.plan.runs(); run++) {
                // A change below the depth is read and not sent, so these count what is read.
                tops.add(rate(() -> count(client, 1) > EVENTS / 10 ? EVENTS : 0));
                rates.add(rate(() -> count(client, 0)));
                parsed.add(rate(() -> parse(client)));
              }
              return rates;
            });
    table.add(
        "Replay at full depth, to a client that counts",
        counted.in("/s"),
        Target.of("≥ 2,000,000/s", counted.median() >= 2e6));
    table.add(
        "The same to the Java client, which builds every level", parsed.in("/s"), Target.NONE);
    table.add("Events read, for a client of the best levels alone", tops.in("/s"), Target.NONE);
  }

  /** The server may have been stopped before it had compacted every segment. */
  private static void measureSize(Path folder, Table table) throws IOException {
    Path segments = folder.resolve(Journal.FOLDER);
    double written = bytesIn(segments, "") / (double) EVENTS;
    Compactor.compactAll(segments);
    double alone = bytesIn(segments, ".journal") / (double) EVENTS;
    double whole = bytesIn(segments, "") / (double) EVENTS;
    table.add(
        "On disk for each event, with full states and indexes",
        Sample.round(alone) + " bytes",
        "with the inputs: "
            + Sample.round(whole)
            + " bytes, and "
            + Sample.round(written)
            + " before the last compaction",
        "",
        Target.of("≤ 40 bytes", alone <= 40));
  }

  private static Sample serving(Lab lab, Path folder, Function<LonjaClient, Sample> work)
      throws IOException, InterruptedException {
    int port = Ports.freeTcp();
    try (Child replay =
            lab.lonja(List.of(), "replay", folder.toString(), "--speed=max", "--port=" + port);
        LonjaClient client =
            LonjaClient.builder(List.of("127.0.0.1:" + port))
                .timeout(Duration.ofMinutes(5))
                .build()) {
      replay.awaitListening(port);
      return work.apply(client);
    }
  }

  /** The times lie in the last half of the recording, where its events are thickest. */
  private static Sample queryMillis(LonjaClient client) {
    List<dev.lonja.v1.Span> spans = client.coverage();
    if (spans.size() != 1) {
      throw new IllegalStateException("the recording has holes: " + spans);
    }
    long toNs = spans.get(0).getToNs();
    SplittableRandom random = new SplittableRandom(1);
    Sample millis = new Sample();
    for (int i = -QUERIES / 5; i < QUERIES; i++) {
      GetSnapshotRequest request =
          GetSnapshotRequest.newBuilder()
              .addInstruments(Protocol.MEFFGATE.id(random.nextInt(10)))
              .setAtNs(random.nextLong(spans.get(0).getFromNs() / 2 + toNs / 2, toNs))
              .build();
      long startNs = System.nanoTime();
      int levels = client.snapshot(request).getInstruments(0).getBook().getBook().getBidsCount();
      if (levels == 0) {
        throw new IllegalStateException("a book is empty: " + request);
      }
      if (i >= 0) {
        millis.add((double) (System.nanoTime() - startNs) / 1e6);
      }
    }
    return millis;
  }

  private static double rate(LongSupplier reading) {
    long startNs = System.nanoTime();
    long events = reading.getAsLong();
    if (events < EVENTS) {
      throw new IllegalStateException("a replay gave only " + events + " events");
    }
    return (double) events * 1e9 / (double) (System.nanoTime() - startNs);
  }

  private static long parse(LonjaClient client) {
    long events = 0;
    try (Subscription stream = client.subscribe()) {
      while (!stream.isClosed()) {
        events +=
            stream.poll(Duration.ofMinutes(1)).map(SubscribeResponse::getEventsCount).orElse(0);
      }
    }
    return events;
  }

  private static long count(LonjaClient client, int depth) {
    var method = MarketDataServiceGrpc.getSubscribeMethod();
    var counting = method.toBuilder(method.getRequestMarshaller(), new Counting()).build();
    Iterator<Integer> counts =
        client.call(
            channel ->
                ClientCalls.blockingServerStreamingCall(
                    channel,
                    counting,
                    CallOptions.DEFAULT,
                    SubscribeRequest.newBuilder().setDepth(depth).build()));
    long events = 0;
    while (counts.hasNext()) {
      events += counts.next();
    }
    return events;
  }

  private static long bytesIn(Path folder, String suffix) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.toString().endsWith(suffix))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }

  /** Reads a response as the number of its events. */
  private static final class Counting implements MethodDescriptor.Marshaller<Integer> {
    @Override
    public Integer parse(InputStream response) {
      CodedInputStream in = CodedInputStream.newInstance(response);
      int events = 0;
      try {
        for (int tag = in.readTag(); tag != 0 && in.skipField(tag); tag = in.readTag()) {
          events +=
              WireFormat.getTagFieldNumber(tag) == SubscribeResponse.EVENTS_FIELD_NUMBER ? 1 : 0;
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return events;
    }

    @Override
    public InputStream stream(Integer value) {
      throw new UnsupportedOperationException("a client never writes a response");
    }
  }
}
