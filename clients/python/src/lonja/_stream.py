"""The rules of a subscription, for both the plain and the asyncio one."""

import logging
import random
import threading
import time
from collections.abc import Callable, Iterable
from typing import Any

from lonja import _wire
from lonja._attempt import Attempt
from lonja._continuity import Continuity
from lonja._cross import Wanted, split
from lonja._servers import LonjaError, Servers
from lonja.api import Unmatched

_LOG = logging.getLogger("lonja")
_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 1.0
# A broken connection shows as any of these, depending on the moment at which it broke.
_PASSING = ("OK", "UNAVAILABLE", "CANCELLED", "INTERNAL", "UNKNOWN")


class Stream:
    """Never waits: its reader calls take() again when woken, or at due(). Thread-safe."""

    def __init__(self, servers: Servers, request: Any, wake: Callable[[], None]) -> None:
        request.heartbeat_interval_ms = int(min(servers.silence / 3, 1) * 1000)
        self.closed = False
        self.outage: LonjaError | None = None
        self.unmatched: list[Unmatched] = []
        self._servers = servers
        self._request = request
        self._wake = wake
        self._lock = threading.RLock()
        self._continuity = Continuity()
        self._attempt: Attempt | None = None
        self._server = servers.preferred
        self._refusal: LonjaError | None = None
        self._opened = False
        self._in_the_past = False
        self._failures = 0
        self._retry_at = 0.0

    def take(self) -> Any:
        """The next response, or None for now."""
        with self._lock:
            if self.closed:
                return None
            if self._refusal:
                raise self._refusal
            if not self._attempt:
                if time.monotonic() < self._retry_at:
                    return None
                self._continuity.on_new_stream()
                self._attempt = Attempt(self._servers, self._server, self._request, self._wake)
            try:
                return self._advance(self._attempt)
            except KeyboardInterrupt:
                # A notebook can read on after this, and would then miss a response unawares.
                self._refusal = LonjaError(
                    "ABORTED", "interrupted: subscribe again with its cursor"
                )
                raise

    def due(self) -> float:
        attempt = self._attempt
        return attempt.due if attempt else self._retry_at

    def update(self, add: Iterable[Wanted], remove: Iterable[Wanted], depth: int | None) -> None:
        added, defined = split(add)
        removed, undefined = split(remove)
        removed += [f"MY:{definition.name}" for definition in undefined]
        change = _wire.message("UpdateSubscriptionRequest")(
            add=added, remove=removed, define=defined, depth=depth
        )
        with self._lock:
            _changed(self._request, change)
            asked = self._attempt
        told = asked is not None and asked.accepted and asked.update(change)
        with self._lock:
            self._request = _changed(self._request, change)
            if self._attempt and not (told and self._attempt is asked):
                self._attempt.cancel()

    def close(self) -> None:
        with self._lock:
            self.closed = True
            if self._attempt:
                self._attempt.cancel()
        self._wake()

    def _advance(self, attempt: Attempt) -> Any:
        try:
            response = attempt.take()
        except LonjaError as error:
            return self._lost(attempt, error)
        return None if response is None else self._received(response)

    def _received(self, response: Any) -> Any:
        if self.outage and self._opened:
            _LOG.warning("resumed at %s", self._servers.addresses[self._server])
        self.outage, self._failures, self._opened = None, 0, True
        self._servers.preferred = self._server
        self._request.cursor = response.cursor or self._request.cursor
        self._in_the_past = response.past and not response.caught_up
        if response.caught_up:
            self._request.from_ns = 0
        if response.synced:
            self._note_unmatched([Unmatched(item) for item in response.unmatched])
        if response.finished:
            self.close()
        self._continuity.admit(response)
        return response

    def _note_unmatched(self, unmatched: list[Unmatched]) -> None:
        if not self.unmatched:
            warn_of(unmatched)
        self.unmatched = unmatched

    def _lost(self, attempt: Attempt, error: LonjaError) -> Any:
        """Moves on to the next server. The first failure after a good stream gives stale books."""
        attempt.cancel()
        count = len(self._servers.addresses)
        why = f"lost the server at {self._servers.addresses[self._server]}: {error.message}"
        self._attempt, self.outage = None, error
        self._server = (self._server + 1) % count
        self._failures += 1
        is_full = error.code == "RESOURCE_EXHAUSTED" and not attempt.accepted
        tried_all = not self._opened and self._failures == count
        could_spin = attempt.accepted and time.monotonic() - attempt.started < 1
        if tried_all or not (error.code in _PASSING or is_full):
            self._refusal = error
        elif self._failures % count == 0 or could_spin:
            longest = min(
                _FIRST_PAUSE * 2 ** min((self._failures - 1) // count, 10), _LONGEST_PAUSE
            )
            self._retry_at = time.monotonic() + random.uniform(longest / 2, longest)
        if not attempt.accepted:
            return None
        _LOG.warning("%s", why)
        return None if self._in_the_past else self._continuity.distrust_books(why)


def warn_of(unmatched: list[Unmatched]) -> None:
    if unmatched:
        _LOG.warning("nothing matches %s", ", ".join(map(_describe, unmatched[:10])))


def _describe(unmatched: Unmatched) -> str:
    hint = f" (is {unmatched.suggestion} meant?)" if unmatched.suggestion else ""
    return unmatched.pattern + hint


def _changed(request: Any, change: Any) -> Any:
    """The request that would open the stream as it is after the change."""
    removed = set(change.remove)
    held = request.instruments or ([] if request.define else ["*"])
    patterns = dict.fromkeys([*(p for p in held if p not in removed), *change.add])
    kept = (d for d in request.define if f"MY:{d.name}" not in removed)
    definitions = {d.name: d for d in [*kept, *change.define]}
    if not patterns and not definitions:
        raise ValueError("nothing would be left: close the subscription instead")
    changed = type(request).FromString(request.SerializeToString())
    changed.instruments[:] = patterns
    del changed.define[:]
    changed.define.extend(definitions.values())
    if change.HasField("depth"):
        changed.depth = change.depth
    return changed
