"""A job ends, whatever becomes of its worker or of the server."""

import json
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection

import psutil
import pytest

from tests.service.serving import TIMEOUT, Server, codes, gear, is_gone, refused, until

pytestmark = pytest.mark.xdist_group("service")


def test_a_running_job_shows_its_progress_and_has_no_files_yet(server):
    job_id = server.submit(gear("build-hold-progress"))
    server.worker_on("build-hold-progress")
    job = server.http.get(f"/v1/builds/{job_id}?wait=0.1").json()
    assert (job["status"], job["progress"]) == ("running", {"step": "Waiting", "done": 3, "total": 7})
    assert (job["report"], job["expires"]) == (None, None)
    assert refused(server.http.get(f"/v1/builds/{job_id}/archive")) == (409, "no-files")
    server.release("build-hold-progress")
    job = server.ended(job_id)
    assert (job["status"], job["progress"], job["report"]["ok"]) == ("done", None, True)


def test_the_same_design_is_built_once_however_it_is_written(server):
    name, before = "build-hold-once", server.folders()
    design = {"type": "pair", "name": name, "module": 1, "teeth": {"pinion": 18, "wheel": 20}}
    respelt = {"teeth.wheel": 20, "teeth.pinion": 18, "MODULE": "1.0 mm", "name": name, "type": "pair"}
    with ThreadPoolExecutor() as threads:
        jobs = list(threads.map(server.submit, (design, respelt | {"pressure_angle": 20})))
    server.release(name)
    assert server.ended(jobs[0])["report"] == server.ended(jobs[1])["report"]
    late = server.post(respelt, "STL,stl").json()
    assert (late["status"], len(server.calls(name)), len({*jobs, late["id"]})) == ("done", 1, 3)

    for job_id in jobs:
        assert server.http.delete(f"/v1/builds/{job_id}").status_code == 204
        assert refused(server.http.get(f"/v1/builds/{job_id}")) == (404, "not-found")
    assert server.http.get(f"/v1/builds/{late['id']}/files/assembly.stl").status_code == 200
    server.http.delete(f"/v1/builds/{late['id']}")
    assert server.folders() <= before

    for other, formats in ((design, "stl"), (design, "dxf"), (design | {"face_width": 3}, "stl")):
        server.ended(server.submit(other, formats))
    assert len(server.calls(name)) == 4


def test_a_lost_file_is_named_and_the_next_request_builds_it_again(server):
    before = server.folders()
    job_id = server.ended(server.submit(gear("lost")))["id"]
    (folder,) = server.folders() - before
    (folder / "export/assembly.stl").unlink()
    for route in ("archive", "files/assembly.stl"):
        response = server.http.get(f"/v1/builds/{job_id}/{route}")
        assert (refused(response), "assembly.stl" in response.text) == ((404, "not-found"), True)
    assert server.ended(server.submit(gear("lost")))["status"] == "done"
    assert server.http.get(f"/v1/builds/{job_id}/archive").status_code == 200


@contextmanager
def writing_at_most(pid, size):
    """Simulate a full disk, by making the process's writes fail beyond this offset in a file."""
    process = psutil.Process(pid)
    before = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        process.rlimit(psutil.RLIMIT_FSIZE, before)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux sets another process's limits.")
def test_a_full_disk_refuses_changes_and_loses_no_job(server):
    kept = server.ended(server.submit(gear("kept")))
    with writing_at_most(server.process.pid, 0):
        assert refused(server.post(gear("unsaved"))) == (429, "storage-limit")
        assert refused(server.http.delete(f"/v1/builds/{kept['id']}")) == (429, "storage-limit")
        assert server.job(kept["id"]) == kept
    assert server.ended(server.submit(gear("unsaved")))["status"] == "done"


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux sets another process's limits.")
@pytest.mark.parametrize(("name", "size"), [("build-hold-no-progress", 0), ("build-hold-no-export", 1000)])
def test_a_build_that_fills_the_disk_says_so_and_is_not_remembered(server, name, size):
    before = server.folders()
    job_id = server.submit(gear(name))
    with writing_at_most(server.worker_on(name), size):
        server.release(name)
        assert codes(server.ended(job_id)["report"]) == ["output"]
    assert server.folders() <= before
    assert server.ended(server.submit(gear(name)))["status"] == "done"


def test_a_build_is_stopped_when_its_last_job_is_cancelled(server):
    before = server.folders()
    first, second = (server.submit(gear("build-hang-cancel")) for _ in range(2))
    worker = server.worker_on("build-hang-cancel")
    assert server.http.delete(f"/v1/builds/{first}").json()["status"] == "cancelled"
    assert (server.job(second)["status"], is_gone(worker)) == ("running", False)
    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(server.ended, second)
        server.http.delete(f"/v1/builds/{second}")
        assert waiting.result()["status"] == "cancelled"
    until(lambda: is_gone(worker) and server.folders() <= before)
    assert server.job(first)["status"] == "cancelled"


@pytest.mark.parametrize(
    ("fault", "code", "reason"),
    [("crash", "crashed", "SIGABRT"), ("hog", "memory-limit", "1000 MB"), ("raise", "internal", "planted")],
)
def test_a_lost_worker_fails_its_own_job_alone_and_is_replaced(server, fault, code, reason):
    neighbour = server.submit(gear(f"build-hold-{fault}"))
    server.worker_on(f"build-hold-{fault}")
    job = server.ended(server.submit(gear(f"build-{fault}")))
    assert (job["status"], codes(job["report"])) == ("failed", [code])
    assert reason in job["report"]["findings"][0]["message"]
    assert server.ended(server.submit(gear(f"after-{fault}")))["status"] == "done"  # The other worker is still held.
    server.release(f"build-hold-{fault}")
    assert server.ended(neighbour)["status"] == "done"
    assert len(server.calls(f"build-hold-{fault}")) == 1


def test_a_designs_failure_is_remembered_but_a_workers_is_not(server):
    for name, builds in (("build-collide", 1), ("build-raise-twice", 2)):
        jobs = [server.ended(server.submit(gear(name))) for _ in range(2)]
        assert ([job["status"] for job in jobs], len(server.calls(name))) == (["failed"] * 2, builds)
    report = server.post(gear("build-collide")).json()["report"]
    assert (codes(report), report["contacts"][0]["gap"]) == (["interference"], -0.1)


def test_a_worker_that_dies_idle_or_is_told_to_stop_costs_no_job(server):
    server.http.post("/v1/analyze", json=gear("analyze-idle"))
    os.kill(server.worker_on("analyze-idle"), signal.SIGKILL)
    until(lambda: is_gone(server.worker_on("analyze-idle")))
    assert server.http.post("/v1/analyze", json=gear("analyze-idle")).json()["ok"]

    job_id = server.submit(gear("build-hold-term"))
    os.kill(worker := server.worker_on("build-hold-term"), signal.SIGTERM)
    until(lambda: is_gone(worker))
    server.release("build-hold-term")
    assert server.ended(job_id)["status"] == "done"


def test_a_crash_in_quick_work_fails_that_request_alone(server):
    assert refused(server.http.post("/v1/analyze", json=gear("analyze-crash"))) == (500, "crashed")
    assert server.http.post("/v1/analyze", json=gear("valid")).json()["ok"]


def test_no_job_is_lost_to_a_kill_or_a_stop(tmp_path):
    with Server(tmp_path, "--workers", "1") as first:
        done = first.ended(first.submit(gear("build-early")))
        stl = first.http.get(f"/v1/builds/{done['id']}/files/assembly.stl").content
        running, queued, cancelled = (first.submit(gear(f"build-{name}")) for name in ("hold", "late", "never"))
        first.http.delete(f"/v1/builds/{cancelled}")
        first.worker_on("build-hold")
        children = psutil.Process(first.process.pid).children()
        first.process.kill()
        until(lambda: all(is_gone(child.pid) for child in children))

    with Server(tmp_path, "--workers", "1") as second:
        until(lambda: len(second.calls("build-hold")) == 2)
        children = psutil.Process(second.process.pid).children()
        with closing(HTTPConnection(second.url.removeprefix("http://"), timeout=TIMEOUT)) as waiting:
            waiting.request("GET", f"/v1/builds/{running}?wait=60")
            assert [second.job(job_id)["status"] for job_id in (running, queued)] == ["running", "queued"]
            for process in (*children, second.process):  # As Ctrl-C does.
                process.send_signal(signal.SIGINT)
            assert json.load(waiting.getresponse())["status"] == "running"
        assert second.process.wait(TIMEOUT) == 0
        until(lambda: all(is_gone(child.pid) for child in children))
        assert second.log.read_text() == f"Serving on {second.url}/\nStopped.\n"

    second.release("build-hold")
    with Server(tmp_path, "--workers", "1") as third:
        statuses = [third.ended(job_id)["status"] for job_id in (running, queued, cancelled)]
        assert (statuses, third.job(done["id"])) == (["done", "done", "cancelled"], done)
        assert third.http.get(f"/v1/builds/{done['id']}/files/assembly.stl").content == stl
        assert third.http.get(f"/v1/builds/{running}/files/assembly.stl").status_code == 200
        assert [len(third.calls(f"build-{name}")) for name in ("early", "hold", "late", "never")] == [1, 3, 1, 0]


@pytest.mark.skipif(
    sys.platform != "linux", reason="Elsewhere a worker must run Python to see that its parent is gone."
)
def test_builds_have_low_priority_and_a_stuck_worker_dies_with_the_server(tmp_path):
    with Server(tmp_path, "--workers", "1", low_priority=True) as server, ThreadPoolExecutor() as threads:
        threads.submit(server.http.post, "/v1/analyze", json=gear("analyze-hang"))
        stuck = server.worker_on("analyze-hang")
        children = psutil.Process(server.process.pid).children()
        until(lambda: [child for child in children if child.nice() == min(os.nice(0) + 10, 19)])
        assert psutil.Process(stuck).nice() == os.nice(0)
        server.process.kill()
        until(lambda: is_gone(stuck))
