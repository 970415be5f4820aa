"""The calls of the API, for asyncio."""

import asyncio
import functools
import math
from collections.abc import Callable, Coroutine
from typing import Any, Concatenate, ParamSpec, Self, TypeVar, Unpack

from lonja._client import Client
from lonja._cross import Wanted
from lonja._requests import StreamOptions, subscribe_request
from lonja._servers import Tls
from lonja._subscription import AsyncSubscription
from lonja._values import Duration

P = ParamSpec("P")
T = TypeVar("T")


def _on_a_thread(
    method: Callable[Concatenate[Client, P], T],
) -> Callable[Concatenate["AsyncClient", P], Coroutine[Any, Any, T]]:
    async def call(self: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return await asyncio.to_thread(method, self._client, *args, **kwargs)

    return functools.update_wrapper(call, method)


class AsyncClient:
    """A Client for asyncio: the same calls, to be awaited."""

    def __init__(
        self,
        *servers: str,
        token: str = "",
        tls: Tls | None = None,
        timeout: Duration = 5,
        silence: Duration | None = None,
    ) -> None:
        self._client = Client(*servers, token=token, tls=tls, timeout=timeout, silence=silence)

    async def subscribe(
        self, *instruments: Wanted, **options: Unpack[StreamOptions]
    ) -> AsyncSubscription:
        """As Client.subscribe."""
        request = subscribe_request(*instruments, **options)
        subscription = AsyncSubscription(self._client._servers, request)
        self._client._subscriptions.add(subscription)
        await subscription._wait(math.inf)
        return subscription

    instruments = _on_a_thread(Client.instruments)
    snapshot = _on_a_thread(Client.snapshot)
    curve = _on_a_thread(Client.curve)
    chain = _on_a_thread(Client.chain)
    feeds = _on_a_thread(Client.feeds)
    coverage = _on_a_thread(Client.coverage)
    call = _on_a_thread(Client.call)
    frame = _on_a_thread(Client.frame)
    history = _on_a_thread(Client.history)
    sample = _on_a_thread(Client.sample)

    def close(self) -> None:
        """Closes the connections, which ends every subscription."""
        self._client.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()
