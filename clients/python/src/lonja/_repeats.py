"""Knows the facts that came before.

A server that takes over from another repeats a few seconds of them, perhaps from another source of
the same market, which gives a trade another id.
"""

from collections import OrderedDict
from collections.abc import Hashable
from typing import Any, NamedTuple, TypeVar

V = TypeVar("V")

_REMEMBERED = 100_000
_SAME_MOMENT_NS = 10 * 10**9


class _Sighting(NamedTuple):
    stream: int
    source: str
    id: str
    received_ns: int


class Repeats:
    def __init__(self) -> None:
        # For each trade's id, the id under which the reader has it.
        self._trades: OrderedDict[Hashable, str] = OrderedDict()
        self._cancellations: OrderedDict[Hashable, bool] = OrderedDict()
        self._contents: OrderedDict[Hashable, _Sighting] = OrderedDict()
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
        if trade.id and trade.id in self._trades:
            return False
        _put(self._trades, trade.id, trade.id)
        if trade.corrects:
            trade.corrects = self._trades.get(trade.corrects, trade.corrects)
        elif trade.HasField("session_volume"):
            place = (event.instrument, trade.trading_day, trade.session_volume)
            twin = self._sight(event, (*place, trade.price_nanos, trade.size))
            if twin and twin.source != event.source:
                self._trades[trade.id] = self._trades.get(twin.id, twin.id)
                return False
        return True

    def _sight(self, event: Any, content: Hashable) -> _Sighting | None:
        """Notes some content, and gives its sighting on an earlier stream, if that was its last."""
        now = _Sighting(self._stream, event.source, event.trade.id, event.receive_time_ns)
        before = _put(self._contents, content, now)
        return before if before and before.stream != self._stream else None


def _put(recent: OrderedDict[Hashable, V], key: Hashable, value: V) -> V | None:
    before = recent.get(key)
    recent[key] = value
    if len(recent) > _REMEMBERED:
        recent.popitem(last=False)
    return before
