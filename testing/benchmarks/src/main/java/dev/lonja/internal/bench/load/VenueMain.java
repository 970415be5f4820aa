package dev.lonja.internal.bench.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The venue's process. It answers each line of its input with a line, until that input ends. */
public final class VenueMain {
  /** What begins an answer, as Java may print lines of its own. */
  public static final String ANSWER = "= ";

  private Exchange exchange = new Exchange(Protocol.INTRA, 1, List.of());

  private VenueMain() throws IOException {}

  public static void main(String[] args) throws IOException {
    VenueMain venue = new VenueMain();
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      System.out.println(ANSWER + venue.obey(line.split(" ", -1)));
    }
  }

  private String obey(String[] words) throws IOException {
    switch (words[0]) {
      case "open" -> {
        exchange.close();
        List<Integer> ports = Arrays.stream(words).skip(3).map(Integer::valueOf).toList();
        exchange = new Exchange(Protocol.valueOf(words[1]), Integer.parseInt(words[2]), ports);
        return Integer.toString(exchange.port());
      }
      case "play" -> {
        Schedule schedule =
            new Schedule(
                Long.parseLong(words[1]),
                Integer.parseInt(words[2]),
                Long.parseLong(words[3]),
                Schedule.Pace.valueOf(words[4]));
        return Long.toString(exchange.play(schedule));
      }
      case "truth" -> {
        return IntStream.range(0, exchange.market.instruments())
            .mapToObj(instrument -> Long.toString(exchange.market.digest(instrument)))
            .collect(Collectors.joining(" "));
      }
      case "beat" -> exchange.beat();
      case "snapshot" -> exchange.snapshot();
      default -> throw new IllegalArgumentException(words[0]);
    }
    return "done";
  }
}
