import decimal
import pickle
from datetime import datetime

import pandas
import pytest

import lonja
from lonja._values import exact, to_ns
from lonja._wire import message


def event(**fields):
    return lonja.api.Event(message("Event")(**fields))


@pytest.mark.parametrize(
    ("nanos", "text"),
    [
        (1_233_000_000, "1.233"),
        (56_000 * 10**9, "56000"),
        (-(2**63), "-9223372036.854775808"),
        (-500_000_000, "-0.5"),
        (0, "0"),
    ],
)
def test_prices_are_exact_and_plain_in_any_context(nanos, text):
    with decimal.localcontext(prec=2):
        assert str(exact(nanos, -9)) == text


def test_zero_is_a_price_and_market_orders_have_none():
    book = event(size_scale=2, book={"state": 99, "bids": [{"size": 150}, {"price_nanos": 0}]}).book
    assert (book.bids[0].price, str(book.bids[0].size)) == (None, "1.5")
    assert (book.bid, book.ask) == (0, None)
    assert (book.state, book.live) == ("UNSPECIFIED", False)
    assert pickle.loads(pickle.dumps(book)) == book
    assert repr(book.bids[0]) == "Level(size=Decimal('1.5'))"


def test_a_spread_takes_numbers_of_any_type_without_rounding():
    made = lonja.spread(
        "s", {"A:1": 0.1, "A:2": "-6"}, fx={"EURMXN": "F:X", "EURUSD": 1}, tick=0.05
    )
    assert made.id == "MY:s"
    assert [str(leg.ratio) for leg in made.spread.legs] == ["0.1", "-6"]
    assert [(rate.instrument, rate.fixed) for rate in made.spread.fx] == [("F:X", None), (None, 1)]
    assert str(made.spread.tick) == "0.05"


@pytest.mark.parametrize("number", ["1,5", "NaN", float("inf"), "1e999999999", 2**63 + 1, "1e-10"])
def test_what_is_not_a_price_is_refused(number):
    with pytest.raises(ValueError, match=r"not a|out of range|too many digits"):
        lonja.spread("s", {}, tick=number)


def test_times_are_in_utc_unless_they_say_otherwise():
    ns = 1_805_466_601_250_000_000
    assert to_ns("2027-03-19 14:30:01.250") == to_ns(" 2027-03-19T15:30:01.25+01:00") == ns
    assert to_ns(datetime(2027, 3, 19, 14, 30, 1, 250_000)) == ns
    assert to_ns(pandas.Timestamp(ns + 1, tz="America/Mexico_City")) == ns + 1
    with pytest.raises(ValueError, match="is not a time"):
        to_ns("noon")


def test_a_frame_keeps_gaps_nanoseconds_and_decimals():
    ns = 1_805_466_601_250_000_001
    events = [
        event(receive_time_ns=ns, venue_time_ns=ns, trade={"price_nanos": 100_000_000, "size": 2}),
        event(receive_time_ns=ns, gap={"reason": {"code": 17, "text": "too slow"}}),
    ]
    frame = lonja.frame(events)
    assert list(frame["type"]) == ["trade", "gap"]
    assert frame["reason"][1] == "SLOW_READER: too slow"
    assert frame["price"][0] == decimal.Decimal("0.1")
    assert (frame["venue_time"][0].value, frame["venue_time"][1]) == (ns, pandas.NaT)
    assert lonja.frame(events, floats=True)["price"].dtype == "float64"


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: lonja.Client("localhost"), "not HOST:PORT"),
        (lambda: lonja.Client("127.0.0.1:1", token="two words"), "one word"),
        (lambda: lonja.Client("127.0.0.1:1", tls=lonja.Tls(ca=__file__, key="k")), "give both"),
        (lambda: lonja.Client("127.0.0.1:1").subscribe(types="trades"), "not one of .*trade,"),
        (lambda: lonja.Client("127.0.0.1:1").subscribe(detph=1), "'detph' is not an option"),
        (lambda: lonja.Client("127.0.0.1:1").subscribe(["X:A"]), "unpack a list"),
        (lambda: lonja.Client("127.0.0.1:1", timeout=float("inf")), "to 24 days"),
        (lambda: lonja.Client("127.0.0.1:1").call("Subscribe"), "not one of .*OperateFeed"),
        (lambda: lonja.Client("127.0.0.1:1").call("OperateFeed", fed="a"), "which has feed,"),
        (lambda: lonja.Client("127.0.0.1:1").call("OperateFeed", action="halt"), "one of stop,"),
    ],
)
def test_mistakes_are_named_before_anything_is_sent(mistake, advice):
    with pytest.raises((ValueError, TypeError), match=advice):
        mistake()
