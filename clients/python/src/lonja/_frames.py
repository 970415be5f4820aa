"""Events, states and definitions as pandas frames."""

from collections.abc import Iterable
from decimal import Decimal
from enum import Enum
from typing import TYPE_CHECKING, Any

from lonja._view import View
from lonja.api import Book, Event, Instrument, InstrumentState, Reason, SampleResponse

if TYPE_CHECKING:
    from pandas import DataFrame

Row = dict[str, Any]

_EVENT_COLUMNS = ("time", "type", "instrument")
_DEFINITION_COLUMNS = ("kind", "currency", "multiplier", "expiry", "right", "strike")


def frame(
    items: Iterable[Event | InstrumentState | Instrument], *, floats: bool = False
) -> "DataFrame":
    """One row for each event, state or definition. Numbers are Decimals, unless floats is set."""
    return from_rows(map(_row, items), floats, ["instrument"])


def of_events(events: Iterable[Event], floats: bool) -> "DataFrame":
    return from_rows(map(_row, events), floats, _EVENT_COLUMNS)


def of_samples(points: Iterable[SampleResponse], floats: bool) -> "DataFrame":
    rows = ({"time": p.time_ns, **_row(state)} for p in points for state in p.instruments)
    return from_rows(rows, floats, ["time", "instrument", "state", "bid", "ask"])


def from_rows(rows: Iterable[Row], floats: bool, columns_if_empty: Iterable[str]) -> "DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("frames need pandas: pip install pandas") from None
    columns: dict[str, list[Any]] = {}
    count = 0
    for row in rows:
        for name, value in row.items():
            column = columns.setdefault(name, [])
            column.extend([None] * (count - len(column)))
            column.append(value)
        count += 1
    series = {}
    for name, column in (columns or {name: [] for name in columns_if_empty}).items():
        column.extend([None] * (count - len(column)))
        if name == "time" or name.endswith("_ns"):
            # Through Int64: a float would round the nanoseconds.
            ns = pandas.Series([value or None for value in column], dtype="Int64")
            series[_time_name(name)] = pandas.to_datetime(ns, unit="ns", utc=True)
        else:
            series[name] = pandas.Series(column, dtype=_dtype(column, floats))
    return pandas.DataFrame(series)


def _time_name(name: str) -> str:
    stem = name.removesuffix("_ns")
    return stem if stem.endswith("time") else f"{stem}_time"


def _dtype(column: list[Any], floats: bool) -> Any:
    kind = next((type(value) for value in column if value is not None), Decimal)
    return {Decimal: "float64" if floats else object, bool: "boolean", int: "Int64"}.get(kind)


def _row(item: Event | InstrumentState | Instrument) -> Row:
    if isinstance(item, Instrument):
        return {"instrument": item.id, **_fields(item)}
    if isinstance(item, InstrumentState):
        return _state_row(item)
    body = item.definition or getattr(item, item.type, None)
    return {
        "time": item.receive_time_ns,
        "type": item.type,
        "instrument": item.instrument,
        **(_fields(body) if body else {}),
        "source": item.source,
        "venue_time_ns": item.venue_time_ns,
    }


def _state_row(state: InstrumentState) -> Row:
    row: Row = {"instrument": state.instrument}
    if state.book and (book := state.book.book):
        row |= {**_fields(book), "source": state.book.source, "book_ns": state.book.receive_time_ns}
    if state.statistics and (statistics := state.statistics.statistics):
        row |= _fields(statistics)
    if state.definition and (definition := state.definition.definition):
        row |= {name: _cell(getattr(definition, name)) for name in _DEFINITION_COLUMNS}
    return row


def _fields(view: View) -> Row:
    if isinstance(view, Book):
        return _book_fields(view)
    values = ((name, getattr(view, name)) for name in view._fields)
    return {
        "feed_type" if name == "type" else name: _cell(value)
        for name, value in values
        if not isinstance(value, list | dict)
    }


def _book_fields(book: Book) -> Row:
    row = {"state": _cell(book.state), "reason": _cell(book.reason), "phase": _cell(book.phase)}
    for side, levels in (("bid", book.bids), ("ask", book.asks)):
        row |= {side: None, f"{side}_size": None}
        for rank, level in enumerate(levels, 1):
            name = side if rank == 1 else f"{side}{rank}"
            row |= {name: level.price, f"{name}_size": level.size}
    return row


def _cell(value: object) -> Any:
    if isinstance(value, Reason):
        return f"{value.code}: {value.text}"
    return value.value if isinstance(value, Enum) else value
