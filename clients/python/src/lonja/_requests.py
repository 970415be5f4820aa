"""Requests from the arguments of calls."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict, Unpack

from lonja import _wire
from lonja._cross import Wanted, split
from lonja._values import Duration, Time, to_list, to_ms, to_ns
from lonja._view import View


class StreamOptions(TypedDict, total=False):
    markets: Iterable[str]
    types: Iterable[str]
    depth: int
    cursor: bytes
    conflation: Duration | Literal["none"] | None
    bar_interval: Duration | None
    start: Time | None
    end: Time | None


def subscribe_request(*instruments: Wanted, **options: Unpack[StreamOptions]) -> Any:
    if unknown := options.keys() - StreamOptions.__annotations__.keys():
        known = ", ".join(StreamOptions.__annotations__)
        raise TypeError(f"{min(unknown)!r} is not an option of subscribe, which has {known}")
    request = selecting(
        "Subscribe",
        instruments,
        options.get("markets", ()),
        types=[_wire.number("EventType", name) for name in to_list(options.get("types", ()))],
        depth=options.get("depth"),
        cursor=options.get("cursor"),
        from_ns=to_ns(options.get("start")),
        to_ns=to_ns(options.get("end")),
    )
    if isinstance(conflation := options.get("conflation"), str):
        request.conflation = _wire.number("Conflation", conflation)
    elif conflation is not None:
        request.conflation = _wire.number("Conflation", "interval")
        request.conflation_interval_ms = to_ms(conflation)
    if (bar_interval := options.get("bar_interval")) is not None:
        request.bar_interval_ms = to_ms(bar_interval)
    return request


def unary_request(call: str, fields: Mapping[str, Any]) -> Any:
    kind = _wire.unary(call)
    known = kind.DESCRIPTOR.fields_by_name
    if unknown := fields.keys() - set(known):
        raise TypeError(f"{min(unknown)!r} is not a field of {call}, which has {', '.join(known)}")
    return kind(**{name: _raw(known[name], value) for name, value in fields.items()})


def _raw(field: Any, value: Any) -> object:
    if isinstance(field.default_value, list):
        return [_one(field, item) for item in ([value] if isinstance(value, Wanted) else value)]
    return _one(field, value)


def _one(field: Any, value: object) -> object:
    if isinstance(value, View):
        return value._message
    if isinstance(value, str) and field.enum_type:
        return _wire.number(field.enum_type.name, value)
    return value


def selecting(call: str, wanted: Iterable[Wanted], markets: Iterable[str], **more: object) -> Any:
    patterns, definitions = split(wanted)
    return _wire.message(f"{call}Request")(
        instruments=patterns, define=definitions, markets=to_list(markets), **more
    )
