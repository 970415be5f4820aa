"""The calls of the API."""

import math
import weakref
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self, Unpack

from lonja import _frames, _wire, api
from lonja._cross import Wanted, split
from lonja._requests import StreamOptions, selecting, subscribe_request, unary_request
from lonja._servers import LonjaError, Servers, Tls
from lonja._stream import warn_of
from lonja._subscription import Reading, Subscription
from lonja._values import Duration, Time, to_list, to_ms, to_ns, to_seconds

if TYPE_CHECKING:
    from pandas import DataFrame


class Client:
    """A connection to one server, or to several that are tried in turn. It is thread-safe.

    Args:
        servers: each HOST:PORT. It connects when it is first used.
        token: a bearer token to send with every call.
        tls: how to use TLS; Tls() is enough for a certificate from a public authority.
        timeout: how long a server may take to answer a call: 2 s or more.
        silence: how long an open stream may be silent before its server counts as lost: 0.75 s or
            more. Unless set, it is 0.75 s with several servers, and the timeout with one.
    """

    def __init__(
        self,
        *servers: str,
        token: str = "",
        tls: Tls | None = None,
        timeout: Duration = 5,
        silence: Duration | None = None,
    ) -> None:
        self._servers = Servers(
            servers,
            token,
            tls,
            to_seconds(timeout),
            None if silence is None else to_seconds(silence),
        )
        self._subscriptions: weakref.WeakSet[Reading] = weakref.WeakSet()

    def subscribe(self, *instruments: Wanted, **options: Unpack[StreamOptions]) -> Subscription:
        """Streams the current state, then every update. It raises if no server accepts.

        Args:
            instruments: ids, globs and instruments to define; with none, everything.
            markets: MICs.
            types: kinds of event, such as "book" and "trade".
            depth: levels on each side; 0 is all.
            cursor: where to resume, from an earlier subscription.
            conflation: seconds between updates of state, or "none" for every update or an error.
            bar_interval: the length of bars, in seconds.
            start: a time in the past to start at.
            end: a time to finish at, without joining the live stream.
        """
        subscription = Subscription(self._servers, subscribe_request(*instruments, **options))
        self._subscriptions.add(subscription)
        subscription._wait(math.inf)
        return subscription

    def instruments(
        self,
        *instruments: str,
        search: str = "",
        markets: Iterable[str] = (),
        kinds: Iterable[str] = (),
        at: Time | None = None,
    ) -> list[api.Instrument]:
        """Definitions by id, glob, words, market or kind ("future"), in order of id."""
        request = _wire.message("ListInstrumentsRequest")(
            instruments=split(instruments)[0],
            search=search,
            markets=to_list(markets),
            kinds=[_wire.number("InstrumentKind", kind) for kind in to_list(kinds)],
            at_ns=to_ns(at),
        )
        found = []
        while True:
            page = api.ListInstrumentsResponse(self._servers.call(request))
            found += page.instruments
            request.page_token = page.next_page_token
            if not request.page_token:
                return found

    def snapshot(
        self,
        *instruments: Wanted,
        markets: Iterable[str] = (),
        depth: int = 0,
        at: Time | None = None,
    ) -> api.GetSnapshotResponse:
        """The state of instruments at one sequence number, now or at a time in the past."""
        request = selecting("GetSnapshot", instruments, markets, depth=depth, at_ns=to_ns(at))
        return api.GetSnapshotResponse(self._servers.call(request))

    def curve(
        self,
        underlying: str,
        *,
        markets: Iterable[str] = (),
        depth: int = 0,
        at: Time | None = None,
    ) -> api.GetCurveResponse:
        """The futures on an underlying, by expiry."""
        request = _wire.message("GetCurveRequest")(
            underlying=underlying, markets=to_list(markets), depth=depth, at_ns=to_ns(at)
        )
        return api.GetCurveResponse(self._servers.call(request))

    def chain(
        self,
        underlying: str,
        *,
        expiry: str = "",
        markets: Iterable[str] = (),
        depth: int = 0,
        at: Time | None = None,
    ) -> api.GetChainResponse:
        """The options on an underlying, by expiry and strike."""
        request = _wire.message("GetChainRequest")(
            underlying=underlying,
            expiry=expiry,
            markets=to_list(markets),
            depth=depth,
            at_ns=to_ns(at),
        )
        return api.GetChainResponse(self._servers.call(request))

    def feeds(self) -> api.ListFeedsResponse:
        """The health and the counters of every feed."""
        return api.ListFeedsResponse(self._servers.call(_wire.message("ListFeedsRequest")()))

    def coverage(self) -> list[api.Span]:
        """The ranges of time that the journal holds, and the holes between them."""
        request = _wire.message("GetCoverageRequest")()
        return api.GetCoverageResponse(self._servers.call(request)).spans

    def call(self, name: str, /, **fields: Any) -> Any:
        """Makes any unary call of the API, as in call("OperateFeed", feed="meff", action="pin").

        The fields are those of its request in the .proto file. It gives a message of lonja.api.
        """
        response = self._servers.call(unary_request(name, fields))
        return getattr(api, response.DESCRIPTOR.name)(response)

    def frame(
        self,
        *instruments: Wanted,
        markets: Iterable[str] = (),
        depth: int = 1,
        at: Time | None = None,
        floats: bool = False,
    ) -> "DataFrame":
        """A snapshot as a frame: a row for each instrument, with its state, book and statistics."""
        snapshot = self.snapshot(*instruments, markets=markets, depth=depth, at=at)
        return _frames.frame(snapshot.instruments, floats=floats).set_index("instrument")

    def history(
        self,
        *instruments: Wanted,
        start: Time,
        end: Time | None = None,
        types: Iterable[str] = (),
        markets: Iterable[str] = (),
        depth: int = 1,
        bar_interval: Duration | None = None,
        floats: bool = False,
    ) -> "DataFrame":
        """A frame of the events received from start to just before end, or to now.

        They are trades, or with a bar_interval bars, unless types says otherwise. Cancellations and
        gaps are rows too: the column "type" tells them apart.
        """
        request = subscribe_request(
            *instruments,
            types=to_list(types) or ["trade" if bar_interval is None else "bar"],
            markets=markets,
            depth=depth,
            bar_interval=bar_interval,
            start=start,
            end=2**63 - 1 if end is None else end,
        )
        if request.from_ns <= 0:
            raise ValueError("give a start, such as 2027-03-19 09:00+01:00")
        return self._servers.read(request, lambda got: _frames.of_events(_events(got), floats))

    def sample(
        self,
        *instruments: Wanted,
        start: Time,
        end: Time | None = None,
        interval: Duration,
        markets: Iterable[str] = (),
        depth: int = 1,
        floats: bool = False,
    ) -> "DataFrame":
        """A frame of what was known of each instrument at each point of a time grid."""
        grid = {"from_ns": to_ns(start), "to_ns": to_ns(end), "interval_ms": to_ms(interval)}
        return self._servers.read(
            selecting("Sample", instruments, markets, depth=depth, **grid),
            lambda points: _frames.of_samples(map(api.SampleResponse, points), floats),
        )

    def close(self) -> None:
        """Closes the connections, which ends every subscription."""
        for subscription in list(self._subscriptions):
            subscription.close()
        self._servers.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _events(responses: Iterator[Any]) -> Iterator[api.Event]:
    unmatched: list[api.Unmatched] = []
    found = False
    for response in map(api.SubscribeResponse, responses):
        events = response.events
        yield from events
        unmatched += response.unmatched
        found = found or any(event.instrument for event in events)
        if response.finished:
            if not found:  # Otherwise they may only have been listed after the start.
                warn_of(unmatched)
            return
    raise LonjaError("UNAVAILABLE", "the history was cut short")
