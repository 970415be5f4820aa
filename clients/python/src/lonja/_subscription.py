"""Streams of events that outlive their connections."""

import asyncio
import contextlib
import math
import threading
import time
import weakref
from collections.abc import Callable, Iterable
from typing import Any, Self

from lonja._cross import Wanted
from lonja._servers import LonjaError, Servers
from lonja._stream import Stream
from lonja._values import Duration, to_seconds
from lonja.api import Event, SubscribeResponse, Unmatched


class Reading:
    """A reader's place in a stream. One thread or task reads at a time; any may close it."""

    def __init__(self, servers: Servers, request: Any, wake: Callable[[], None]) -> None:
        self._cursor: bytes = request.cursor
        self._stream = Stream(servers, request, wake)
        self._response: Any = None
        self._handed = 0
        weakref.finalize(self, self._stream.close)

    @property
    def cursor(self) -> bytes:
        """Where a later subscription would resume: after the last response read to its end."""
        return self._cursor

    @property
    def outage(self) -> LonjaError | None:
        """Why there is no server at present; None while there is one."""
        return self._stream.outage

    @property
    def unmatched(self) -> list[Unmatched]:
        """The ids and globs that matched nothing when the current state was last sent."""
        return self._stream.unmatched

    @property
    def closed(self) -> bool:
        """Whether nothing more will come: it was closed, or read to the end that it was given."""
        return self._stream.closed and self._response is None

    def close(self) -> None:
        self._stream.close()
        self._response = None

    def _patience(self, deadline: float) -> float | None:
        """How long to wait before asking again; None once there is a response, or none can come."""
        if self._response is None:
            self._response, self._handed = self._stream.take(), 0
        now = time.monotonic()
        if self._response is not None or self._stream.closed or now >= deadline:
            return None
        return max(0, min(deadline, self._stream.due()) - now)

    def _next_event(self) -> Event | None:
        response, index = self._response, self._handed
        if response is None:
            return None
        self._handed += 1
        if self._handed >= len(response.events):
            self._finish(response)
        return Event(response.events[index]) if response.events else None

    def _rest(self) -> SubscribeResponse | None:
        response = self._response
        if response is None:
            return None
        self._finish(response)
        del response.events[: self._handed]
        return SubscribeResponse(response)

    def _finish(self, response: Any) -> None:
        self._cursor = response.cursor or self._cursor
        self._response = None


class Subscription(Reading):
    """An iterator of events.

    When the server is lost, every book comes again as STALE, with a seq of 0. The servers are then
    tried in turn, and the stream resumes with no trade repeated. A refusal, such as of a token, is
    raised as a LonjaError after the stale books. All this happens while it is being read.
    """

    def __init__(self, servers: Servers, request: Any) -> None:
        self._woken = threading.Event()
        super().__init__(servers, request, self._woken.set)

    def poll(self, timeout: Duration | None = None) -> SubscribeResponse | None:
        """The events that came together, or None if none come in time. A heartbeat has none."""
        self._wait(_deadline(timeout))
        return self._rest()

    def update(
        self, add: Iterable[Wanted] = (), remove: Iterable[Wanted] = (), depth: int | None = None
    ) -> None:
        """Changes the open stream, and those that follow it."""
        self._stream.update(add, remove, depth)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Event:
        while (event := self._next_event()) is None:
            if self.closed:
                raise StopIteration
            self._wait(math.inf)
        return event

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _wait(self, deadline: float) -> None:
        while (seconds := self._patience(deadline)) is not None:
            self._woken.wait(seconds)
            self._woken.clear()


class AsyncSubscription(Reading):
    """A Subscription for asyncio. Cancelling a wait for an event loses nothing."""

    def __init__(self, servers: Servers, request: Any) -> None:
        loop = asyncio.get_running_loop()
        self._woken = woken = asyncio.Event()

        def wake() -> None:
            with contextlib.suppress(RuntimeError):  # The loop has ended, and so has its reader.
                loop.call_soon_threadsafe(woken.set)

        super().__init__(servers, request, wake)

    async def poll(self, timeout: Duration | None = None) -> SubscribeResponse | None:
        """The events that came together, or None if none come in time. A heartbeat has none."""
        await self._wait(_deadline(timeout))
        return self._rest()

    async def update(
        self, add: Iterable[Wanted] = (), remove: Iterable[Wanted] = (), depth: int | None = None
    ) -> None:
        """Changes the open stream, and those that follow it."""
        await asyncio.to_thread(self._stream.update, add, remove, depth)

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Event:
        while (event := self._next_event()) is None:
            if self.closed:
                raise StopAsyncIteration
            await self._wait(math.inf)
        return event

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()

    async def _wait(self, deadline: float) -> None:
        await asyncio.sleep(0)  # A busy stream must not starve the other tasks.
        while (seconds := self._patience(deadline)) is not None:
            timer = asyncio.get_running_loop().call_later(seconds, self._woken.set)
            try:
                await self._woken.wait()
            finally:
                timer.cancel()
            self._woken.clear()


def _deadline(timeout: Duration | None) -> float:
    return math.inf if timeout is None else time.monotonic() + to_seconds(timeout)
