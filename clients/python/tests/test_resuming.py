import asyncio
import threading
from decimal import Decimal
from itertools import islice

import pytest
from grpc import StatusCode
from scripted import HANG, ScriptedServer, book, response, trade

import lonja


@pytest.fixture
def a():
    server = ScriptedServer()
    yield server
    server.stop()


b = a


@pytest.fixture
def client(a, b):
    with lonja.Client(a.address, b.address, timeout=60, silence=60) as client:
        yield client


def cancel(trade_id):
    return {"trade_cancel": {"id": trade_id}}


def summary(event):
    body = getattr(event, event.type)
    return body.state if event.book else f"{event.type} {getattr(body, 'id', '')}".strip()


def read(subscription, count):
    return [summary(event) for event in islice(subscription, count)]


def test_losing_the_server_makes_books_stale_and_resumes_on_the_next(a, b, client):
    a.scripts = [[response(b"c1", book(), trade("t1")), StatusCode.UNAVAILABLE]]
    b.scripts = [[response(b"c2", trade("t1"), cancel("t1"), {"gap": {}}, book()), HANG]]
    events = client.subscribe("X:*")
    assert read(events, 2) == ["LIVE", "trade t1"]
    stale = next(events)
    assert (stale.book.live, stale.book.reason.code, stale.seq) == (False, "DISCONNECTED", 0)
    assert stale.book.bid == Decimal("0.0000001")
    assert events.outage.code == "UNAVAILABLE"
    assert read(events, 3) == ["trade_cancel t1", "gap", "LIVE"]
    assert b.requests[0].cursor == b"c1"
    assert events.outage is None


def test_another_servers_overlap_is_dropped_even_under_other_ids(a, b, client):
    news = {"news": {"headline": "Halt"}}
    a.scripts = [[response(b"1", trade("f7", session_volume=7), news, news)]]
    twin, fresh = trade("i7", "intra", session_volume=7), trade("i8", "intra", session_volume=8)
    b.scripts = [[response(b"2", twin, news, fresh, cancel("i7"), news), HANG]]
    assert read(client.subscribe(), 6) == [
        *("trade f7", "news", "news"),
        *("trade i8", "trade_cancel f7", "news"),
    ]


def test_without_session_volumes_each_trade_is_matched_once_by_its_time(a, b, client):
    def at(second, name):
        return {**trade(name, name[0]), "venue_time_ns": second * 10**9}

    a.scripts = [[response(b"1", at(10, "i1"), at(10, "i2"))]]
    b.scripts = [[response(b"2", at(7, "f0"), at(10, "f1"), at(10, "f2"), at(10, "f3")), HANG]]
    assert read(client.subscribe(), 4) == ["trade i1", "trade i2", "trade f0", "trade f3"]


def test_silence_counts_as_loss_and_the_next_try_uses_a_new_connection(a):
    a.scripts = [[response(b"1", book()), HANG], [response(b"2", trade("t1")), HANG]]
    with lonja.Client(a.address, timeout=60, silence=0.75) as client:
        _, stale, resumed = islice(client.subscribe(), 3)
    assert "nothing came for 0.75 s" in stale.book.reason.text
    assert resumed.trade.id == "t1"
    assert len(set(a.peers)) == 2
    assert a.requests[0].heartbeat_interval_ms == 250


def test_a_refusal_is_raised_only_after_the_stale_books(a, client):
    a.scripts = [[response(b"1", book()), StatusCode.UNAUTHENTICATED]]
    events = client.subscribe()
    assert read(events, 2) == ["LIVE", "STALE"]
    with pytest.raises(lonja.LonjaError, match="UNAUTHENTICATED: as scripted"):
        next(events)


def test_a_full_server_is_passed_over_but_falling_behind_is_an_error(a, b, client):
    a.scripts = [[StatusCode.RESOURCE_EXHAUSTED]]
    b.scripts = [[response(b"1"), StatusCode.RESOURCE_EXHAUSTED]]
    events = client.subscribe(conflation="none")
    with pytest.raises(lonja.LonjaError, match="RESOURCE_EXHAUSTED"):
        next(events)


def test_subscribing_raises_if_no_server_answers(a, b, client):
    a.scripts = b.scripts = [[StatusCode.UNAVAILABLE]] * 2
    with pytest.raises(lonja.LonjaError, match="UNAVAILABLE"):
        client.subscribe()


def test_the_cursor_never_runs_ahead_of_the_reader(a, client):
    a.scripts = [[response(b"1", trade("t1"), trade("t2"), trade("t3")), HANG]]
    events = client.subscribe(cursor=b"0")
    next(events)
    assert events.cursor == b"0"
    assert [summary(event) for event in events.poll().events] == ["trade t2", "trade t3"]
    assert events.cursor == b"1"
    assert events.poll(0.01) is None


def test_an_update_outlives_the_stream(a, b, client):
    a.scripts, b.scripts = [[response(b"1"), HANG]], [[response(b"2", trade("t1")), HANG]]
    old, new = lonja.continuous("old", "X:A"), lonja.continuous("new", "X:B")
    events = client.subscribe(old)
    events.update(add=[new, "X:C  1", "X:D"], remove=[old], depth=3)
    events.update(remove="X:C 1")
    with pytest.raises(ValueError, match="nothing would be left"):
        events.update(remove=[new, "X:D"])
    a.stop()
    assert read(events, 1) == ["trade t1"]
    asked = b.requests[0]
    assert (asked.instruments, [d.name for d in asked.define], asked.depth) == (["X:D"], ["new"], 3)


def test_the_past_is_never_made_stale_and_its_end_ends_the_iteration(a, b, client):
    a.scripts = [[response(b"1", book(), past=True), StatusCode.UNAVAILABLE]]
    b.scripts = [[response(b"2", trade("t1"), past=True, finished=True)]]
    events = client.subscribe(start=5, end=9)
    assert read(events, 9) == ["LIVE", "trade t1"]
    assert events.closed
    assert (b.requests[0].from_ns, b.requests[0].cursor) == (5, b"1")


def test_a_stream_that_has_caught_up_resumes_as_a_live_one(a, b, client):
    a.scripts = [[response(b"1", book(), past=True, caught_up=True)]]
    b.scripts = [[response(b"2", book()), HANG]]
    assert read(client.subscribe(start=5), 3) == ["LIVE", "STALE", "LIVE"]
    assert b.requests[0].from_ns == 0


def test_an_interruption_within_a_response_is_not_read_past(a, client, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    a.scripts = [[response(b"1"), response(b"2", trade("t1")), response(b"3", trade("t2")), HANG]]
    events = client.subscribe()
    with monkeypatch.context() as patch:
        patch.setattr("lonja._continuity.Continuity.admit", interrupt)
        with pytest.raises(KeyboardInterrupt):
            next(events)
    with pytest.raises(lonja.LonjaError, match="ABORTED"):
        next(events)
    assert events.cursor == b"1"


def test_closing_from_another_thread_ends_the_iteration(a, client):
    a.scripts = [[response(b"1"), HANG]]
    events = client.subscribe()
    threading.Timer(0.05, client.close).start()
    assert list(events) == []


def test_asyncio_resumes_alike_and_a_cancelled_wait_loses_nothing(a, b):
    a.scripts = [[response(b"1", book(), trade("t1")), HANG]]
    b.scripts = [[response(b"2", trade("t1"), trade("t2"), finished=True)]]

    async def main():
        async with lonja.AsyncClient(a.address, b.address, timeout=60, silence=60) as client:
            events = await client.subscribe()
            first = await events.poll()
            with pytest.raises(TimeoutError):
                await asyncio.wait_for(anext(events), 0.05)
            a.stop()
            return [summary(event) for event in first.events + [e async for e in events]]

    assert asyncio.run(main()) == ["LIVE", "trade t1", "STALE", "trade t2"]
