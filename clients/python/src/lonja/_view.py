"""The bases of the classes in lonja.api."""

from decimal import Decimal
from typing import Any, ClassVar, Self

from lonja import _values, _wire

LIVE = _wire.number("BookState", "LIVE")


class View:
    """A message that cannot be changed. Each field is converted when it is read."""

    __slots__ = ("_message", "_size_scale")
    _fields: ClassVar[tuple[str, ...]]

    def __init__(self, message: Any, size_scale: int = 0) -> None:
        self._message = message
        self._size_scale = size_scale

    def __repr__(self) -> str:
        present = {field.name.removesuffix("_nanos") for field, _ in self._message.ListFields()}
        fields = (f"{name}={getattr(self, name)!r}" for name in self._fields if name in present)
        return f"{type(self).__name__}({', '.join(fields)})"

    def __eq__(self, other: object) -> bool:
        return (
            type(other) is type(self)
            and self._message == other._message
            and self._size_scale == other._size_scale
        )

    def __hash__(self) -> int:
        return hash(self._message.SerializeToString(deterministic=True))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parse, (self._message.SerializeToString(), self._size_scale)

    @classmethod
    def _parse(cls, data: bytes, size_scale: int) -> Self:
        return cls(_wire.message(cls.__name__).FromString(data), size_scale)


class EventView(View):
    __slots__ = ()

    @property
    def type(self) -> str:
        """As in --json: "book", "trade", "gap" and so on; empty if newer than this client."""
        body: str = self._message.WhichOneof("body") or ""
        return "instrument" if body == "definition" else body


class BookView(View):
    __slots__ = ()

    @property
    def live(self) -> bool:
        """Whether to trust it."""
        return bool(self._message.state == LIVE)

    @property
    def bid(self) -> Decimal | None:
        """The best bid that has a price. Unless the book is live, it is the last one known."""
        return _best(self._message.bids)

    @property
    def ask(self) -> Decimal | None:
        """The best offer that has a price. Unless the book is live, it is the last one known."""
        return _best(self._message.asks)


class CrossView(View):
    __slots__ = ()

    @property
    def id(self) -> str:
        """The id in its events, and by which another instrument names it."""
        return f"MY:{self._message.name}"


def _best(levels: Any) -> Decimal | None:
    for level in levels:
        if level.HasField("price_nanos"):
            return _values.exact(level.price_nanos, -9)
    return None
