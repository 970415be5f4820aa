"""Instruments that the server works out for one request."""

from collections.abc import Iterable, Mapping
from typing import Any

from lonja import _wire
from lonja._values import Number, to_decimal, to_nanos
from lonja.api import CrossInstrument

Wanted = str | CrossInstrument
"""An id, a glob, or an instrument to define."""


def spread(
    name: str,
    legs: Mapping[str, Number],
    *,
    currency: str = "",
    fx: Mapping[str, Number] | None = None,
    multipliers: bool = False,
    tick: Number = 0,
) -> CrossInstrument:
    """A weighted sum of prices, with implied depth.

    Args:
        name: its id will be MY:name.
        legs: each leg's id and signed ratio.
        currency: the currency to convert every leg to.
        fx: for each pair, such as "EURMXN", a fixed rate or the id of an instrument.
        multipliers: whether to price in money, and not in points.
        tick: the step to which prices are rounded, against the taker.
    """
    return _define(
        name=name,
        spread={
            "legs": [{"instrument": leg, "ratio": to_decimal(n)} for leg, n in legs.items()],
            "currency": currency,
            "fx": [_rate(pair, source) for pair, source in (fx or {}).items()],
            "multipliers": multipliers,
            "tick_nanos": to_nanos(tick),
        },
    )


def merged(name: str, *instruments: str) -> CrossInstrument:
    """The live books of the same product on several markets, as one."""
    return _define(name=name, merged={"instruments": instruments})


def continuous(name: str, root: str, *, nth: int = 1, roll_days: int = 0) -> CrossInstrument:
    """The nth future of a root such as "XEMD:IPC", left roll_days before it expires."""
    return _define(name=name, continuous={"root": root, "nth": nth, "roll_days": roll_days})


def split(wanted: Iterable[Wanted]) -> tuple[list[str], list[Any]]:
    """The ids and globs, spelt as the server holds them, and the definitions."""
    patterns, definitions = [], []
    for item in [wanted] if isinstance(wanted, Wanted) else wanted:
        if isinstance(item, CrossInstrument):
            definitions.append(item._message)
        elif isinstance(item, str):
            patterns.append(" ".join(item.split()))
        else:
            raise TypeError(f"{item!r} is not an id, glob or definition: unpack a list with *")
    return patterns, definitions


def _rate(pair: str, source: Number) -> dict[str, object]:
    if isinstance(source, str) and ":" in source:
        return {"pair": pair, "instrument": source}
    return {"pair": pair, "fixed": to_decimal(source)}


def _define(**fields: object) -> CrossInstrument:
    return CrossInstrument(_wire.message("CrossInstrument")(**fields))
