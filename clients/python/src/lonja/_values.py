"""Python's values to and from those of the API, without rounding."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from decimal import Decimal, InvalidOperation

Number = Decimal | int | float | str
Duration = timedelta | float
Time = datetime | str | int

_INT64 = range(-(2**63), 2**63)
_LONGEST_EXPONENT = 40
_EPOCH = datetime.fromtimestamp(0, UTC)


def exact(mantissa: int, exponent: int) -> Decimal:
    """mantissa x 10^exponent with no trailing zeros, whatever the decimal context's precision."""
    if exponent >= 0:
        return Decimal(mantissa * 10**exponent)
    whole, fraction = divmod(abs(mantissa), 10**-exponent)
    if not fraction:
        return Decimal(whole if mantissa > 0 else -whole)
    decimals = str(fraction).zfill(-exponent).rstrip("0")
    return Decimal(f"{'-' if mantissa < 0 else ''}{whole}.{decimals}")


def to_decimal(number: Number) -> dict[str, int]:
    """The fields of a lonja.v1.Decimal. A float counts as the digits that it prints."""
    try:
        sign, digits, exponent = Decimal(str(number)).as_tuple()
    except InvalidOperation:
        raise ValueError(f"{number!r} is not a number, such as 21.5") from None
    if not isinstance(exponent, int) or abs(exponent) > _LONGEST_EXPONENT:
        raise ValueError(f"{number!r} is out of range")
    mantissa = int("".join(map(str, digits))) * (-1 if sign else 1)
    while mantissa % 10 == 0 and exponent < 0:
        mantissa, exponent = mantissa // 10, exponent + 1
    if mantissa not in _INT64:
        raise ValueError(f"{number!r} has too many digits: round it")
    return {"mantissa": mantissa, "exponent": exponent}


def to_nanos(price: Number) -> int:
    mantissa, exponent = to_decimal(price).values()
    if exponent < -9 or (nanos := int(mantissa * 10 ** (exponent + 9))) not in _INT64:
        raise ValueError(f"{price!r} is not a price: it has over 9 decimals, or is too large")
    return nanos


def to_seconds(duration: Duration) -> float:
    return duration.total_seconds() if isinstance(duration, timedelta) else duration


def to_ms(duration: Duration) -> int:
    ms = round(to_seconds(duration) * 1000)
    if not 0 < ms < 2**32:
        raise ValueError(f"{duration!r} is not from a millisecond to 49 days: give seconds")
    return ms


def to_ns(time: Time | None) -> int:
    """UTC nanoseconds, or 0 for None. A time without a zone is in UTC."""
    if time is None or isinstance(time, int):
        return time or 0
    try:
        moment = time if isinstance(time, datetime) else datetime.fromisoformat(str(time).strip())
    except ValueError:
        raise ValueError(f"{time!r} is not a time, such as 2027-03-19 14:30:01+01:00") from None
    since = (moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH
    ns: int = since // timedelta(microseconds=1) * 1000 + getattr(time, "nanosecond", 0)
    if not 0 < ns < 2**63:
        raise ValueError(f"{time!r} is not between 1970 and 2262")
    return ns


def to_list(words: str | Iterable[str]) -> list[str]:
    """One word alone is a list of one, and not of its letters."""
    return [words] if isinstance(words, str) else list(words)
