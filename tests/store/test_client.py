"""A reply that is not whole is never taken for one, and credentials stay where they belong."""

import base64
import gzip
import threading
import time

import pytest

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.rdf.store import transport
from shapefit_core.rdf.store.client import Client, reading
from shapefit_core.rdf.store.endpoint import Endpoint, StoreError
from tests.store.faults import PARTIAL, hang_up, status
from tests.store.servers import Faulty, free_port

DATA = "".join(f"<urn:x:a> <urn:x:p> {n} ." for n in range(9))


def ask(endpoint):
    return Client(endpoint).select("?o", "?s ?p ?o")


@pytest.mark.parametrize("fault", PARTIAL.values(), ids=PARTIAL)
def test_a_partial_reply_stops_the_work(fault):
    with Faulty(DATA) as server:
        client = Client(server.endpoint)
        assert len(client.select("?o", "?s ?p ?o")) == 9
        server.fault = fault
        with pytest.raises(OutOfBudgetError, match="partial"):
            client.select("?o", "?s ?p ?o")


def test_pages_get_past_a_silent_cap():
    with Faulty(DATA, fault=PARTIAL["capped in silence"]) as server:
        assert len({term for page in Client(server.endpoint).pages("?o", "?s ?p ?o") for term in page}) == 9


def test_a_dropped_connection_is_tried_again_and_then_reported():
    with Faulty(DATA, fault=lambda reply: reply.number == 1 and hang_up(reply)) as server:
        assert len(ask(server.endpoint)) == 9
        server.fault = hang_up
        with pytest.raises(StoreError, match="hangs up"):
            ask(server.endpoint)


def test_retry_after_is_waited_for():
    times = []

    def fault(reply):
        times.append(time.monotonic())
        if reply.number == 1:
            status(429, {"Retry-After": "1"})(reply)

    with Faulty(DATA, fault=fault) as server:
        assert len(ask(server.endpoint)) == 9
    assert times[1] - times[0] >= 1


def test_a_pause_past_the_deadline_stops_this_question_and_the_next():
    with Faulty(fault=status(429, {"Retry-After": "100"})) as server, reading(Budget(50)):
        client = Client(server.endpoint)
        for _ in range(2):
            with pytest.raises(OutOfBudgetError, match="busy"):
                client.count("?s", "?s ?p ?o")
        assert len(server.seen) == 1


@pytest.mark.parametrize("cause", ["slow", "cancelled"])
def test_a_silent_store_is_not_waited_for(cause):
    asked, done = threading.Event(), threading.Event()
    with Faulty(fault=lambda reply: asked.set() or done.wait(60)) as server:
        budget = Budget(0.3) if cause == "slow" else Budget(cancelled=asked.is_set)
        with reading(budget), pytest.raises(OutOfBudgetError, match=cause):
            ask(server.endpoint)
        done.set()


@pytest.mark.parametrize(("padding", "fits"), [(10, True), (100_000, False)])
def test_the_size_of_a_reply_counts_after_decompression(monkeypatch, padding, fits):
    def fault(reply):
        reply.body = gzip.compress(b" " * padding + reply.encoded())
        reply.headers["Content-Encoding"] = "gzip"

    monkeypatch.setattr(transport, "MOST_BYTES", 10_000)
    with Faulty(DATA, fault=fault) as server:
        if fits:
            assert len(ask(server.endpoint)) == 9
        else:
            with pytest.raises(OutOfBudgetError, match="partial"):
                ask(server.endpoint)


def test_a_redirect_is_followed_within_the_origin_only():
    with Faulty(DATA) as other, Faulty(DATA) as server:
        server.fault = lambda reply: reply.number == 1 and status(307, {"Location": "/moved"})(reply)
        assert len(ask(server.endpoint)) == 9
        server.fault = status(307, {"Location": other.url})
        with pytest.raises(StoreError, match=f"redirects to {other.url}"):
            ask(Endpoint(server.url, headers={"X-Key": "secret"}))
        assert other.seen == []


@pytest.mark.parametrize(
    ("entry", "is_sent"), [("machine 127.0.0.1", 1), ("machine other", 0), ("default", 0)]
)
def test_a_login_comes_from_the_netrc_entry_of_that_host(tmp_path, monkeypatch, entry, is_sent):
    (tmp_path / "netrc").write_text(f"{entry} login me password secret\n")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    with Faulty() as server:
        ask(server.endpoint)
    [headers] = server.seen
    assert headers["Authorization"] == (
        f"Basic {base64.b64encode(b'me:secret').decode()}" if is_sent else None
    )
    assert headers["User-Agent"].startswith("shapefit/")


@pytest.mark.parametrize(
    ("code", "said"),
    [(401, "refuses the login"), (404, "HTTP 404"), (500, "HTTP 500"), (0, "cannot be reached")],
)
def test_a_message_holds_no_credentials(code, said, caplog):
    caplog.set_level("DEBUG")
    with Faulty(fault=status(code, body=b"your secret is wrong")) as server:
        port = server.server_port if code else free_port()
        endpoint = Endpoint(
            f"http://me:secret@127.0.0.1:{port}/query?key=hidden", headers={"X-Key": "secret"}
        )
        with pytest.raises(StoreError, match=said) as caught:
            ask(endpoint)
    said = f"{caught.value} {caught.value!r} {endpoint!r}"
    assert "secret" not in said + caplog.text
    assert "hidden" not in said
