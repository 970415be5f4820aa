"""The servers of one client, and how to reach them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import grpc

from lonja import _wire

T = TypeVar("T")

_SHORTEST_SILENCE = 0.75
_LONGEST = 24 * 86_400
_OPTIONS = [
    ("grpc.max_receive_message_length", 64 << 20),
    ("grpc.enable_retries", 0),
    # For history, which has no heartbeats to go by.
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 10_000),
    ("grpc.http2.ping_timeout_ms", 10_000),
    ("grpc.http2.max_pings_without_data", 0),
    # A new channel must make a new connection, and not share a frozen one.
    ("grpc.use_local_subchannel_pool", 1),
]


class LonjaError(Exception):
    """A refusal or a failure. Its code is the name of a gRPC status, such as "UNAVAILABLE"."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


def error_of(error: Any) -> LonjaError:
    return LonjaError(error.code().name, error.details() or "")


@dataclass(frozen=True, kw_only=True)
class Tls:
    """TLS, from PEM files.

    Attributes:
        ca: the authorities to trust, in place of gRPC's own list.
        certificate: the client's certificate, for mutual TLS.
        key: that certificate's key.
    """

    ca: str | PathLike[str] | None = None
    certificate: str | PathLike[str] | None = None
    key: str | PathLike[str] | None = None


class Servers:
    """Thread-safe. Calls go first to the server that last answered."""

    def __init__(
        self,
        addresses: Sequence[str],
        token: str,
        tls: Tls | None,
        timeout: float,
        silence: float | None,
    ):
        if not addresses:
            raise ValueError("give at least one server, as in 127.0.0.1:7700")
        for address in addresses:
            if not re.fullmatch(r"([\w.-]+|\[[\w:.%]+]):\d{1,5}", str(address)):
                raise ValueError(f"{address!r} is not HOST:PORT, as in 127.0.0.1:7700")
        token = token.removeprefix("\ufeff").strip()
        if not re.fullmatch("[!-~]*", token):
            raise ValueError("a token is one word of printable ASCII")
        if not 2 <= timeout <= _LONGEST:
            raise ValueError("the timeout must be from 2 s to 24 days")
        if silence is not None and not _SHORTEST_SILENCE <= silence <= _LONGEST:
            raise ValueError("the silence must be from 0.75 s to 24 days")
        self.silence = silence or (_SHORTEST_SILENCE if len(addresses) > 1 else timeout)
        self.addresses = addresses
        self.timeout = timeout
        self.preferred = 0
        self._metadata = [("authorization", f"Bearer {token}")] if token else []
        self._credentials = _credentials(tls) if tls else None
        self._channels: dict[int, Any] = {}
        self._closed = False

    def connect(self, index: int) -> Any:
        """A channel of the caller's own."""
        if self._closed:
            raise LonjaError("CANCELLED", "the client is closed")
        target = f"dns:///{self.addresses[index]}"
        if self._credentials:
            return grpc.secure_channel(target, self._credentials, _OPTIONS)
        return grpc.insecure_channel(target, _OPTIONS)

    def start(self, channel: Any, request: Any, timeout: float | None = None) -> Any:
        return _wire.call(channel, request, metadata=self._metadata, timeout=timeout)

    def call(self, request: Any) -> Any:
        """Makes a unary call."""
        return self._on_any(lambda channel: self.start(channel, request, self.timeout))

    def read(self, request: Any, gather: Callable[[Iterator[Any]], T]) -> T:
        """Reads the whole of a stream that ends. On another server, it begins again."""

        def attempt(channel: Any) -> T:
            responses = self.start(channel, request)
            try:
                return gather(responses)
            finally:
                responses.cancel()

        return self._on_any(attempt)

    def _on_any(self, work: Callable[[Any], T]) -> T:
        first, count = self.preferred, len(self.addresses)
        for index in [*range(first, count), *range(first)]:
            channel = self._channels.get(index) or self.connect(index)
            self._channels[index] = channel
            try:
                result = work(channel)
            except grpc.RpcError as error:
                failure = error_of(error)
                if failure.code not in ("UNAVAILABLE", "DEADLINE_EXCEEDED"):
                    break
                self._channels.pop(index, None)
            else:
                self.preferred = index
                return result
        raise failure

    def close(self) -> None:
        self._closed = True
        while self._channels:
            self._channels.popitem()[1].close()


def _credentials(tls: Tls) -> Any:
    if (tls.certificate is None) != (tls.key is None):
        raise ValueError("give both a certificate and its key, or neither")
    return grpc.ssl_channel_credentials(_pem(tls.ca), _pem(tls.key), _pem(tls.certificate))


def _pem(path: str | PathLike[str] | None) -> bytes | None:
    if path is None:
        return None
    data = Path(path).expanduser().read_bytes()
    if b"-----BEGIN " not in data:
        raise ValueError(f"{path} is not a PEM file")
    return data[data.index(b"-----BEGIN ") :]  # Past any byte-order mark.
