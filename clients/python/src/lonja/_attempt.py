"""One streaming call to one server."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import grpc

from lonja._servers import LonjaError, Servers, error_of

_READ_AHEAD = 16


class Attempt:
    """A call on a connection of its own, with a thread that reads a few responses ahead."""

    def __init__(self, servers: Servers, index: int, request: Any, wake: Callable[[], None]):
        self.subscription_id = ""
        self.accepted = False
        self.due = time.monotonic() + servers.timeout
        self._servers = servers
        self._wake = wake
        self._arrivals: deque[Any] = deque()
        self._room = threading.Semaphore(_READ_AHEAD)
        self._channel = servers.connect(index)
        self._call = servers.start(self._channel, request)
        threading.Thread(target=self._read, name="lonja-stream", daemon=True).start()

    def take(self) -> Any:
        """The next response, or None for now. Raises once the call is over or overdue."""
        if not self._arrivals:
            if time.monotonic() >= self.due:
                raise LonjaError("UNAVAILABLE", f"nothing came for {self._servers.timeout:g} s")
            return None
        arrival = self._arrivals.popleft()
        if isinstance(arrival, LonjaError):
            raise arrival
        self._room.release()
        self.accepted = True
        self.due = time.monotonic() + self._servers.timeout
        self.subscription_id = self.subscription_id or arrival.subscription_id
        return arrival

    def update(self, change: Any) -> bool:
        """Tells the server of a change. False if the stream is gone; raises if it is refused."""
        change.subscription_id = self.subscription_id
        try:
            self._servers.start(self._channel, change, self._servers.timeout)
        except ValueError:  # The channel has just been closed.
            return False
        except grpc.RpcError as error:
            failure = error_of(error)
            if failure.code in ("UNAVAILABLE", "DEADLINE_EXCEEDED", "NOT_FOUND", "CANCELLED"):
                return False
            raise failure from None
        return True

    def cancel(self) -> None:
        self._call.cancel()
        self._room.release()

    def _read(self) -> None:
        end = LonjaError("OK", "the stream ended")
        try:
            for response in self._call:
                self._arrivals.append(response)
                self._wake()
                self._room.acquire()
        except grpc.RpcError as error:
            end = error_of(error)
        self._arrivals.append(end)
        self._wake()
        self._channel.close()
