"""Each documented limit is enforced, and requests succeed again once they are within it."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor, as_completed
from datetime import datetime

import pytest

from gearcad.service import limits
from tests.service.serving import PLANETARY, TIMEOUT, Server, codes, gear, is_gone, refused, until

pytestmark = pytest.mark.xdist_group("service")


def test_the_size_of_a_body(server):
    fitting = json.dumps(PLANETARY).encode().ljust(1_000_000)
    assert server.http.post("/v1/validate", content=fitting).json()["ok"]
    for path in ("/v1/validate", "/v1/builds", "/"):
        assert refused(server.http.post(path, content=fitting + b" ")) == (413, "body-limit")
    assert refused(server.http.post("/v1/validate", content=iter([fitting, b" "]))) == (413, "body-limit")


def test_a_body_that_is_said_to_be_too_large_is_not_waited_for(server):
    with socket.create_connection(("127.0.0.1", server.http.base_url.port), TIMEOUT) as connection:
        connection.sendall(b"POST /v1/builds HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000000\r\n\r\n")
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_the_length_of_the_queue(server):
    names = [f"build-hold-queue-{letter}" for letter in "abcde"]
    jobs = [server.submit(gear(name)) for name in names[:4]]
    until(lambda: [server.job(job)["status"] for job in jobs] == ["running", "running", "queued", "queued"])
    assert refused(response := server.post(gear(names[4]))) == (429, "queue-limit")
    assert int(response.headers["retry-after"]) > 0
    jobs.append(server.submit(gear(names[3])))  # It joins an existing build.
    server.http.delete(f"/v1/builds/{jobs[2]}")
    jobs.append(server.submit(gear(names[4])))
    for name in names:
        server.release(name)
    assert [server.ended(job)["status"] for job in jobs] == ["done", "done", "cancelled", "done", "done", "done"]
    assert server.calls(names[2]) == []


def test_the_length_of_the_queue_for_quick_work(server):
    with ThreadPoolExecutor(4) as threads:
        calls = [threads.submit(server.http.post, "/v1/analyze", json=gear("analyze-hold-queue")) for _ in range(4)]
        first = next(as_completed(calls)).result()
        server.release("analyze-hold-queue")
    assert refused(first) == (429, "queue-limit")
    assert sorted(call.result().status_code for call in calls) == [200, 200, 200, 429]


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    options = ("--workers", "1", "--time-limit", "5", "--quick-time-limit", "5", "--storage-limit", "0.01")
    with Server(tmp_path_factory.mktemp("strict"), *options, "--rate-limit", "1000000") as running:
        yield running


def test_a_hung_worker_is_stopped_at_the_time_limit_and_replaced(strict):
    hung = strict.submit(gear("build-hang"))
    assert refused(strict.http.post("/v1/analyze", json=gear("analyze-hang"))) == (422, "time-limit")
    job = strict.ended(hung)
    assert (job["status"], codes(job["report"])) == ("failed", ["time-limit"])
    assert "5 s" in job["report"]["findings"][0]["message"]
    assert is_gone(strict.worker_on("build-hang"))
    assert is_gone(strict.worker_on("analyze-hang"))
    assert strict.http.post("/v1/analyze", json=gear("valid")).json()["ok"]
    valid = strict.submit(gear("valid"))
    assert strict.ended(valid)["status"] == "done"
    strict.http.delete(f"/v1/builds/{valid}")


def test_the_stored_bytes(strict):
    first = strict.submit(gear("first"))
    assert strict.ended(first)["status"] == "done"
    assert refused(strict.post(gear("second"))) == (429, "storage-limit")
    assert strict.http.get(f"/v1/builds/{first}/archive").status_code == 200
    strict.http.delete(f"/v1/builds/{first}")
    second = strict.submit(gear("second"))
    assert strict.ended(second)["status"] == "done"
    strict.http.delete(f"/v1/builds/{second}")


def test_old_results_expire_but_unfinished_jobs_stay(tmp_path):
    with Server(tmp_path, "--workers", "1", "--keep", "0.0002") as server:
        old, held = server.submit(gear("build-old")), server.submit(gear("build-hold"))
        server.worker_on("build-hold")
        until(lambda: server.http.get(f"/v1/builds/{old}").status_code == 404 and len(server.folders()) == 1)
        assert server.job(held)["status"] == "running"
        server.release("build-hold")
        until(lambda: server.http.get(f"/v1/builds/{held}").status_code == 404 and not server.folders())


def test_a_job_says_when_it_expires(server):
    before = datetime.now().astimezone()
    expires = datetime.fromisoformat(server.ended(server.submit(gear("dated")))["expires"])
    assert round((expires - before).total_seconds() / 3600) == 24


def test_the_rate_of_requests(tmp_path):
    with Server(tmp_path, "--workers", "1", "--rate-limit", "1", "--proxy", "127.0.0.1") as server:
        for _ in range(5):
            assert [server.http.get(path).status_code for path in ("/asset.js", "/healthz")] == [200, 200]
            assert server.greeting() == "hello"
        assert server.http.get("/").status_code == 200
        assert server.http.get("/v1/builds/x").status_code == 404
        for path in ("/v1/builds/x", "/"):
            response = next(each for _ in range(5) if (each := server.http.get(path)).status_code == 429)
            assert refused(response) == (429, "rate-limit")
            assert 1 <= int(response.headers["retry-after"]) <= 60
        assert server.http.get("/asset.js").status_code == 200
        assert server.http.get("/v1/builds/x", headers={"X-Forwarded-For": "127.0.0.2"}).status_code == 404


def test_a_rate_limiter_refills_and_holds_one_minutes_requests(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(limits, "time", type("Clock", (), {"monotonic": lambda: now[0]}))
    limiter, client = limits.RateLimiter(6), {"client": ("2001:db8::1", 1)}
    for now[0] in (0, 1000):
        for _ in range(6):
            assert limiter.delay(client) == 0
            limiter.record(client)
        assert limiter.delay(client) == limiter.delay({"client": ("2001:db8::2", 2)}) == pytest.approx(10)
        assert limiter.delay({"client": ("2001:db8:1::1", 1)}) == 0
    now[0] += 10
    assert limiter.delay(client) == 0
