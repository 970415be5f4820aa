"""Knows the facts that came before.

A server that takes over from another repeats a few seconds of them, perhaps from another source of
the same market, which gives a trade another id.
"""

from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

V = TypeVar("V")

_REMEMBERED = 100_000
_SAME_MOMENT_NS = 10 * 10**9
_MOST_ALIKE = 1_000
# Some venues give a trade's time only to the second.
_SAME_TRADE_NS = 1_500 * 10**6


class _Sighting(NamedTuple):
    stream: int
    received_ns: int


@dataclass(slots=True)
class _Seen:
    """A trade that the reader has, and the last stream that brought it."""

    stream: int
    id: str
    source: str
    time_ns: int
    received_ns: int
    volume: int

    def is_twin(self, other: "_Seen") -> bool:
        """For a trade of the same terms. A source that began late knows no session volume."""
        if self.source == other.source:
            return False
        if self.volume and other.volume:
            return self.volume == other.volume
        # Receive times are compared too, because the clocks of two venue systems may differ.
        return _near(self.time_ns, other.time_ns) or _near(self.received_ns, other.received_ns)


def _near(own_ns: int, other_ns: int) -> bool:
    return own_ns != 0 and abs(own_ns - other_ns) < _SAME_TRADE_NS


class Repeats:
    def __init__(self) -> None:
        # For each trade's id, the id under which the reader has it.
        self._trades: OrderedDict[Hashable, str] = OrderedDict()
        self._cancellations: OrderedDict[Hashable, bool] = OrderedDict()
        self._contents: OrderedDict[Hashable, _Sighting] = OrderedDict()
        self._alike: OrderedDict[Hashable, list[_Seen]] = OrderedDict()
        self._stream = 0

    def on_new_stream(self) -> None:
        self._stream += 1

    def admit(self, event: Any, body: str | None) -> bool:
        """Whether the event is new. A trade that it names gets the id that the reader has."""
        if body == "trade":
            return self._admit_trade(event, event.trade)
        if body == "trade_cancel":
            cancel = event.trade_cancel
            cancel.id = self._trades.get(cancel.id, cancel.id)
            return not cancel.id or not _put(self._cancellations, cancel.id, True)
        if body in ("news", "rfq"):
            content = getattr(event, body).SerializeToString(deterministic=True)
            twin = self._sight(event, (event.instrument, event.venue_time_ns, content))
            return not twin or abs(event.receive_time_ns - twin.received_ns) >= _SAME_MOMENT_NS
        return True

    def _admit_trade(self, event: Any, trade: Any) -> bool:
        known = self._trades.get(trade.id) if trade.id else None
        twin = known if trade.corrects else self._twin_of(event, trade, known)
        _put(self._trades, trade.id, twin or trade.id)
        if trade.corrects:
            trade.corrects = self._trades.get(trade.corrects, trade.corrects)
        return twin is None

    def _twin_of(self, event: Any, trade: Any, known: str | None) -> str | None:
        """The id under which the reader has this trade. Each one is matched once on a stream."""
        terms = (event.instrument, trade.trading_day, trade.price_nanos, trade.size)
        alike = self._alike.get(terms, [])
        times = (event.venue_time_ns, event.receive_time_ns)
        now = _Seen(self._stream, trade.id, event.source, *times, trade.session_volume)
        for seen in alike:
            if seen.stream != self._stream and (seen.id == known if known else seen.is_twin(now)):
                seen.stream = self._stream
                return seen.id
        if known is None:
            since_ns = now.received_ns - _SAME_MOMENT_NS
            recent = [seen for seen in alike[-_MOST_ALIKE:] if seen.received_ns >= since_ns]
            _put(self._alike, terms, [*recent, now])
        return known

    def _sight(self, event: Any, content: Hashable) -> _Sighting | None:
        """Notes some content, and gives its sighting on an earlier stream, if that was its last."""
        now = _Sighting(self._stream, event.receive_time_ns)
        before = _put(self._contents, content, now)
        return before if before and before.stream != self._stream else None


def _put(recent: OrderedDict[Hashable, V], key: Hashable, value: V) -> V | None:
    before = recent.get(key)
    recent[key] = value
    if len(recent) > _REMEMBERED:
        recent.popitem(last=False)
    return before
