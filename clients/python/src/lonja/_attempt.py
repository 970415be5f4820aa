"""One streaming call to one server."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import grpc

from lonja._servers import LonjaError, Servers, error_of

_READ_AHEAD = 16
# After a pause of the whole process, what came meanwhile is still in the socket.
_LAST_LOOK = 0.05


class Attempt:
    """A call on a connection of its own, with a thread that reads a few responses ahead."""

    def __init__(self, servers: Servers, index: int, request: Any, wake: Callable[[], None]):
        self.subscription_id = ""
        self.accepted = False
        self.started = time.monotonic()
        self.due = self.started + servers.timeout - _LAST_LOOK
        self._patience = servers.timeout
        self._overdue = False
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
                if self._overdue:
                    raise LonjaError("UNAVAILABLE", f"nothing came for {self._patience:g} s")
                self._overdue, self.due = True, time.monotonic() + _LAST_LOOK
            return None
        arrival = self._arrivals.popleft()
        if isinstance(arrival, LonjaError):
            raise arrival
        self._room.release()
        self.accepted = True
        self._expect_within(self._servers.timeout if arrival.past else self._servers.silence)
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

    def _expect_within(self, patience: float) -> None:
        self._patience = patience
        self._overdue = False
        self.due = time.monotonic() + patience - _LAST_LOOK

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
