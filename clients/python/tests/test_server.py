"""Against a real server and a moving simulated market, which PythonClientTest starts."""

import asyncio
import os
import time
from decimal import Decimal
from pathlib import Path

import pytest

import lonja

pytestmark = pytest.mark.skipif("LONJA_SERVER" not in os.environ, reason="needs ./mvnw verify")


def connect(*names, kind=lonja.Client, **options):
    servers = [os.environ[f"LONJA_{name}"] for name in names]
    return kind(*servers, **{"timeout": 60, "silence": 60, **options})


@pytest.fixture
def client():
    with connect("SERVER") as client:
        yield client


def test_instruments_snapshots_and_frames(client):
    futures = client.instruments("XMRV:FIBX*", kinds="future")
    assert [(f.currency, f.multiplier) for f in futures] == [("EUR", 10)] * 2
    assert {feed.state for feed in client.feeds().feeds} == {"LIVE"}
    while (frame := client.frame("XMRV:FIBX*", depth=2))[["bid", "ask"]].isna().any(axis=None):
        pass  # A side of a moving book can be empty for a moment.
    assert list(frame.index) == [future.id for future in futures]
    assert set(frame["state"]) == {"LIVE"}
    assert all(isinstance(bid, Decimal) for bid in frame["bid"])
    assert all(10_000 < ask < 20_000 for ask in frame["ask"])
    assert list(lonja.frame(futures)["tick"]) == [1, 1]
    with pytest.raises(lonja.LonjaError, match="NOT_FOUND"):
        client.snapshot("XMRV:NOSUCH")


def test_a_spread_is_priced_from_its_legs(client):
    near, far = (state.instrument for state in client.curve("IBX").futures)
    roll = lonja.spread("roll", {near: 1, far: -1})
    books = {}
    while not books or not books[roll.id].bids:
        books = {s.instrument: s.book.book for s in client.snapshot(near, far, roll).instruments}
    assert books[roll.id].bid == books[near].bid - books[far].ask
    strikes = {row.strike for row in client.chain("IBX").rows}
    assert strikes >= {15_500, 16_000}  # The simulated market lists more as it goes.


def test_any_call_can_be_made_by_name(client):
    (feed,) = (feed for feed in client.feeds().feeds if feed.market == "XMRV")
    assert client.call("OperateFeed", feed=feed.name, action="pin").feed.name == feed.name
    assert client.feeds().pinned == {"XMRV": feed.name}
    client.call("OperateFeed", feed=feed.name, action="release")
    near = lonja.continuous("near", "XMRV:IBX")
    states = client.call("GetSnapshot", instruments="XMRV:FIBX*", define=[near]).instruments
    assert [state.instrument[:7] for state in states] == [near.id, "XMRV:FI", "XMRV:FI"]


def test_a_stream_can_be_changed_and_tells_of_a_misspelt_id(client):
    async def main():
        async with connect("SERVER", kind=lonja.AsyncClient) as other:
            wanted = (await other.instruments("XMRV:FB10*"))[0].id
            events = await other.subscribe(wanted.lower(), types="book", depth=1)
            assert [item.suggestion for item in events.unmatched] == [wanted]
            await events.update(add=wanted)
            event = await anext(events)
            assert (event.instrument, event.book.live, event.book.bids[1:]) == (wanted, True, [])

    asyncio.run(main())


def test_a_client_cut_off_20_times_has_the_trades_of_one_never_cut(client):
    steady = client.subscribe("XMRV:*", types="trade")
    start = steady.poll().cursor
    with connect("CUT") as other:
        cut, got, cuts = None, [], 0
        while cut is None:
            try:
                cut = other.subscribe("XMRV:*", types="trade", cursor=start)
            except lonja.LonjaError:
                continue
        while cuts < 20 or len(got) < 100:
            got += cut.poll().events
            cuts += cut.outage is not None
    assert [e.trade for e in got] == [next(steady).trade for _ in got]
    assert None not in [e.trade for e in got]


def test_a_frozen_path_makes_books_stale_and_the_next_server_takes_over():
    with connect("FROZEN", "SERVER", silence=1) as client:
        events = client.subscribe("XMRV:FIBX*", types="book")
        assert "nothing came for 1 s" in next(e for e in events if not e.book.live).book.reason.text
        assert any(event.book.live for event in events)


def test_mutual_tls_and_a_token_as_windows_saves_them(tmp_path):
    files = {name: os.environ[f"LONJA_{name.upper()}"] for name in ("ca", "certificate", "key")}
    for name, path in files.items():
        files[name] = tmp_path / name
        files[name].write_text(Path(path).read_text(), encoding="utf-8-sig", newline="\r\n")
    token = f"\ufeff{os.environ['LONJA_TOKEN']}\r\n"
    with connect("SECURE", tls=lonja.Tls(**files), token=token) as client:
        assert next(client.subscribe(types="feed")).feed.market == "XMRV"
    for options, code in [
        ({"tls": lonja.Tls(**files), "token": "wrong"}, "UNAUTHENTICATED"),
        ({"tls": lonja.Tls(ca=files["ca"]), "token": os.environ["LONJA_TOKEN"]}, "UNAVAILABLE"),
    ]:
        with connect("SECURE", **options) as client, pytest.raises(lonja.LonjaError, match=code):
            client.feeds()


def test_history_as_frames(client, caplog):
    live = client.subscribe("XMRV:*", types="trade")
    seen = [next(live) for _ in range(50)]
    start, end = seen[0].receive_time_ns + 1, seen[-1].receive_time_ns
    expected = [event for event in seen if start <= event.receive_time_ns < end]
    frame = client.history("XMRV:*", start=start, end=end)
    assert list(frame["id"]) == [event.trade.id for event in expected]
    assert list(frame["price"]) == [event.trade.price for event in expected]
    assert [e.trade for e in client.subscribe("XMRV:*", types="trade", start=start, end=end)] == [
        event.trade for event in expected
    ]

    assert client.history("XMRV:NOSUCH", start=start, end=end).empty
    assert "nothing matches XMRV:NOSUCH" in caplog.text

    grid = client.sample("XMRV:FIBX*", start=start, end=start + 3_000_000, interval=0.001)
    assert list(grid["time"].astype("int64") - start) == [0, 0, 10**6, 10**6, 2 * 10**6, 2 * 10**6]
    assert list(grid["bid"][:2]) == list(client.frame("XMRV:FIBX*", at=start)["bid"])
    assert any(span.recorded and span.from_ns < time.time_ns() for span in client.coverage())
