"""What a subscription remembers so that several streams read as one."""

import time
from collections import OrderedDict
from typing import Any

from lonja import _wire

_REMEMBERED_IDS = 100_000
_STALE = _wire.number("BookState", "STALE")
_DISCONNECTED = _wire.number("ReasonCode", "DISCONNECTED")


class Continuity:
    def __init__(self) -> None:
        # As bytes: a parsed event would keep the whole of its response in memory.
        self._trusted_books: dict[str, bytes] = {}
        self._seen: dict[str, OrderedDict[str, None]] = {
            "trade": OrderedDict(),
            "trade_cancel": OrderedDict(),
        }

    def admit(self, response: Any) -> None:
        """Notes the response's books, and takes out the trades that came before."""
        repeats = [i for i, event in enumerate(response.events) if not self._admit(event)]
        for index in reversed(repeats):
            del response.events[index]

    def distrust_books(self, why: str) -> Any:
        """A response in which each book that was not stale already is so now."""
        response = _wire.message("SubscribeResponse")()
        for book in self._trusted_books.values():
            event = response.events.add()
            event.ParseFromString(book)
            event.seq = event.venue_time_ns = 0
            event.receive_time_ns = time.time_ns()
            event.book.state = _STALE
            event.book.reason.code = _DISCONNECTED
            event.book.reason.text = why
        self._trusted_books.clear()
        return response

    def _admit(self, event: Any) -> bool:
        body = event.WhichOneof("body")
        if body == "book" and event.book.state == _STALE:
            self._trusted_books.pop(event.instrument, None)
        elif body == "book":
            self._trusted_books[event.instrument] = event.SerializeToString()
        elif body in self._seen and (trade_id := getattr(event, body).id):
            seen = self._seen[body]
            if trade_id in seen:
                return False
            seen[trade_id] = None
            if len(seen) > _REMEMBERED_IDS:
                seen.popitem(last=False)
        return True
