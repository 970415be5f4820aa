// Prints the trades and the books of the IBEX futures, from the .proto files alone.
//
//	go run . 127.0.0.1:7700
package main

import (
	"context"
	"fmt"
	"log"
	"math/big"
	"os"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	lonja "lonja.dev/api/lonja/v1"
)

// Heartbeats come each second, so a silence this long is a dead path.
const silence = 5 * time.Second

func main() {
	if len(os.Args) != 2 {
		log.Fatal("give the server's address, as in 127.0.0.1:7700")
	}
	request := &lonja.SubscribeRequest{Instruments: []string{"XMRV:FIBX*"}, Depth: 1}
	for {
		err := follow(os.Args[1], request)
		if code := status.Code(err); code != codes.Unavailable && code != codes.Canceled {
			log.Fatal(err)
		}
		log.Print("every book is stale until it comes again: ", err)
		time.Sleep(time.Second)
	}
}

// follow prints one stream, and keeps its cursor in the request for the next.
func follow(server string, request *lonja.SubscribeRequest) error {
	connection, err := grpc.Dial(server, grpc.WithInsecure())
	if err != nil {
		return err
	}
	defer connection.Close()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	watchdog := time.AfterFunc(silence, cancel)
	defer watchdog.Stop()

	stream, err := lonja.NewMarketDataServiceClient(connection).Subscribe(ctx, request)
	if err != nil {
		return err
	}
	for {
		response, err := stream.Recv()
		if err != nil {
			return err
		}
		watchdog.Reset(silence)
		for _, event := range response.Events {
			show(event)
		}
		request.Cursor = response.Cursor
	}
}

func show(event *lonja.Event) {
	switch body := event.Body.(type) {
	case *lonja.Event_Book:
		fmt.Println(event.Instrument, body.Book.State, best(body.Book.Bids), best(body.Book.Asks))
	case *lonja.Event_Trade:
		fmt.Println(event.Instrument, "trade", body.Trade.Id, price(body.Trade.PriceNanos))
	case *lonja.Event_TradeCancel:
		fmt.Println(event.Instrument, "cancelled", body.TradeCancel.Id)
	case *lonja.Event_Gap:
		fmt.Println(event.Instrument, "gap:", body.Gap.Reason.GetText())
	}
}

func best(levels []*lonja.Level) string {
	if len(levels) == 0 {
		return "-"
	}
	return price(levels[0].PriceNanos)
}

func price(nanos *int64) string {
	if nanos == nil {
		return "-"
	}
	return big.NewRat(*nanos, 1e9).FloatString(9)
}
