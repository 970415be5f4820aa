package dev.lonja.internal.bench.rival;

import dev.lonja.internal.bench.load.Ports;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.nio.file.Path;
import org.apache.pekko.actor.typed.ActorSystem;

/**
 * What a competent team would write with the same libraries, each used as its manual says:
 * QuickFIX/J messages, {@code BigDecimal} books, one actor message for each event, protobuf
 * builders and {@code onNext} for each subscriber. It is spared a journal, recovery and book
 * states.
 */
public final class UsualBuild extends MarketDataServiceGrpc.MarketDataServiceImplBase {
  private final ActorSystem<UsualBooks.Command> books;

  private UsualBuild(Protocol protocol) {
    books = ActorSystem.create(UsualBooks.create(protocol), "usual");
  }

  /** Takes the gRPC port, the venue's port, the protocol and a folder for its files. */
  public static void main(String[] args) throws Exception {
    Rivals.prepareProcess();
    int venuePort = Integer.parseInt(args[1]);
    Protocol protocol = Protocol.valueOf(args[2]);
    Path folder = Path.of(args[3]);
    UsualBuild service = new UsualBuild(protocol);
    if (protocol == Protocol.INTRA) {
      new Thread(new UsualIntra(venuePort, folder, service.books), "intra").start();
    } else {
      UsualFix.start(protocol, venuePort, folder, service.books);
    }
    NettyServerBuilder.forAddress(Ports.loopback(Integer.parseInt(args[0])))
        .addService(service)
        .build()
        .start()
        .awaitTermination();
  }

  @Override
  public void subscribe(SubscribeRequest request, StreamObserver<SubscribeResponse> responses) {
    books.tell(new UsualBooks.Subscribe(responses));
  }
}
