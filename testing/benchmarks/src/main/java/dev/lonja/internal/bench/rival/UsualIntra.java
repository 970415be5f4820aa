package dev.lonja.internal.bench.rival;

import dev.lonja.internal.bench.load.LoadMarket;
import dev.lonja.internal.bench.load.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.pekko.actor.typed.ActorRef;

/** The usual build's INTRA reader: a thread that blocks on its socket. */
final class UsualIntra implements Runnable {
  private static final int PRICE_SCALE = 8;

  private final DatagramChannel channel = DatagramChannel.open();
  private final Map<Integer, String> symbols = new HashMap<>();
  private final ActorRef<UsualBooks.Command> books;
  private long nextSequence;

  UsualIntra(int port, Path folder, ActorRef<UsualBooks.Command> books) throws IOException {
    this.books = books;
    List<String> rows = Files.readAllLines(folder.resolve(LoadMarket.INSTRUMENTS_FILE));
    for (String row : rows.subList(1, rows.size())) {
      String[] cells = row.split(",", -1);
      symbols.put(Integer.valueOf(cells[0]), cells[1]);
    }
    channel.setOption(StandardSocketOptions.SO_RCVBUF, Rivals.RECEIVE_BUFFER_BYTES);
    channel.bind(Ports.loopback(port));
  }

  @Override
  public void run() {
    ByteBuffer packet = ByteBuffer.allocateDirect(65_536);
    try {
      while (channel.isOpen()) {
        channel.receive(packet.clear());
        read(packet.flip(), Rivals.nowNs());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void read(ByteBuffer packet, long receivedNs) {
    int count = packet.get(2);
    long sequence = packet.position(5).getInt();
    long timeNs = packet.getLong() * 1_000_000;
    for (int i = 0; i < count; i++, sequence++) {
      int length = packet.getShort();
      int end = packet.position() + length;
      if (sequence >= nextSequence) {
        nextSequence = sequence + 1;
        readMessage(packet, timeNs, receivedNs);
      }
      packet.position(end);
    }
  }

  private void readMessage(ByteBuffer message, long timeNs, long receivedNs) {
    byte type = message.get();
    String symbol = symbols.get(message.getInt());
    if (symbol != null && type == '1') {
      boolean isBid = message.get() == 0;
      int depth = message.get();
      List<UsualBooks.Quote> side = new ArrayList<>(depth);
      for (int level = 0; level < depth; level++) {
        BigDecimal price = BigDecimal.valueOf(message.getLong(), PRICE_SCALE);
        int orders = message.getShort();
        side.add(new UsualBooks.Quote(price, message.getInt(), orders));
      }
      books.tell(
          new UsualBooks.Update(
              symbol, isBid ? side : List.of(), isBid ? List.of() : side, timeNs, receivedNs));
    } else if (symbol != null && type == 'Q') {
      long tradedNs = message.getLong() * 1_000_000;
      int size = message.getInt();
      BigDecimal price = BigDecimal.valueOf(message.getLong(), PRICE_SCALE);
      String id = Integer.toString(message.getInt(message.position() + 1));
      books.tell(new UsualBooks.Print(symbol, id, price, size, tradedNs, receivedNs));
    }
  }
}
