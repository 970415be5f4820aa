"""What a subscription remembers so that several streams read as one."""

import time
from typing import Any

from lonja import _wire
from lonja._repeats import Repeats

_STALE = _wire.number("BookState", "STALE")
_DISCONNECTED = _wire.number("ReasonCode", "DISCONNECTED")


class Continuity:
    def __init__(self) -> None:
        # As bytes: a parsed event would keep the whole of its response in memory.
        self._trusted_books: dict[str, bytes] = {}
        self._repeats = Repeats()

    def on_new_stream(self) -> None:
        self._repeats.on_new_stream()

    def admit(self, response: Any) -> None:
        """Notes the response's books, and takes out the facts that came before."""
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
        return self._repeats.admit(event, body)
