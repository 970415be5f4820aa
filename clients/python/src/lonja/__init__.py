"""The client of Lonja. Start at Client; the messages that it gives are in lonja.api."""

from lonja import api
from lonja._async_client import AsyncClient
from lonja._client import Client
from lonja._cross import continuous, merged, spread
from lonja._frames import frame
from lonja._servers import LonjaError, Tls
from lonja._subscription import AsyncSubscription, Subscription

__all__ = [
    "AsyncClient",
    "AsyncSubscription",
    "Client",
    "LonjaError",
    "Subscription",
    "Tls",
    "api",
    "continuous",
    "frame",
    "merged",
    "spread",
]
