"""A real Dask cluster, with every port on loopback."""

import json
import logging
import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from gearcad.batch.cluster import _quiet
from gearcad.cli import main
from tests.batch.helpers import contents, finish, gears, kill_tree, reports, running, summary, until

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
OTHER_VERSION = """
import gearcad.batch.remote
gearcad.version.VERSION = "0.0.1"
vars(gearcad.batch.work).pop("RowJob", None)  # Another version may have other classes. Dask runs this repeatedly.
"""


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *words):
        """Start a Dask process in a folder of its own, and return the path of its log."""
        home = self.folder / f"dask{len(self.processes)}"
        home.mkdir()
        line = [Path(sys.executable).with_name("dask"), *words, *LOOPBACK]
        with (home / "log").open("w") as log:
            environment = os.environ | {"TMPDIR": str(home)}
            self.processes.append(subprocess.Popen(line, cwd=home, env=environment, stdout=log, stderr=log))
        return home / "log"

    def start_scheduler(self):
        log = self.start("scheduler", "--port", "0")
        self.address = until(lambda: re.search(r"Scheduler at: +(tcp://127\.0\.0\.1:\d+)\s", log.read_text()))[1]

    def add_workers(self, count, *options):
        logs = [self.start("worker", self.address, "--nthreads", "1", *options) for _ in range(count)]
        until(lambda: all("Registered to" in log.read_text() for log in logs))
        return self.processes[-count:]

    def hosts(self):
        parents = [psutil.Process(process.pid) for process in self.processes]
        family = [member for parent in parents for member in (parent, *parent.children(recursive=True))]
        return {
            end.ip for member in family for link in member.net_connections() for end in (link.laddr, link.raddr) if end
        }


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    try:
        cluster.start_scheduler()
        yield cluster
    finally:
        for process in cluster.processes:
            if process.poll() is None:
                kill_tree(process.pid)
            process.wait()


def builders_of(worker):
    """Return the processes that build rows. They are the children of the worker, which is the nanny's child."""
    below = [process for child in psutil.Process(worker.pid).children() for process in child.children()]
    return [process for process in below if process.status() != "zombie"]


def test_a_lost_worker_loses_no_row_and_a_lost_scheduler_none_that_is_done(cluster, tmp_path):
    doomed, survivor = cluster.add_workers(2)
    assert cluster.hosts() == {"127.0.0.1"}
    table, out = gears(tmp_path / "table.csv", 40), tmp_path / "out"
    table.write_text(table.read_text().replace("tolerance", "tolerance,shift") + "pointed,gear,10,3,0.05,1.5\n")
    with running(table, out, "--scheduler", cluster.address) as process:
        until(lambda: len(reports(out)) >= 3 and builders_of(doomed))
        kill_tree(doomed.pid)
        assert len(reports(out)) < 40
        status, record = finish(process)
    assert (status, record["built"], record["failed"], record["findings"][0]["code"]) == (1, 40, 1, "pointed-tip")
    teeth = [json.loads((out / f"g{index}/report.json").read_bytes())["design"]["teeth"] for index in range(40)]
    assert teeth == list(range(20, 60))
    assert builders_of(survivor) == []

    with running(gears(tmp_path / "one.csv", 1), tmp_path / "local") as process:
        assert finish(process)[0] == 0
    assert contents(out / "g0") == contents(tmp_path / "local/g0")

    with running(gears(table, 400), out, "--scheduler", cluster.address) as process:
        until(lambda: len(reports(out)) > 42)
        kill_tree(cluster.processes[0].pid)
        status, record = finish(process)
    assert (status, record["skipped"], record["failed"]) == (2, 40, 0)
    assert "was lost" in record["findings"][-1]["message"]
    assert [row["ok"] for row in summary(out)].count("true") == len(reports(out))


def test_a_worker_with_another_gearcad_is_refused_whenever_it_joins(cluster, tmp_path):
    (tmp_path / "other.py").write_text(OTHER_VERSION)
    table = gears(tmp_path / "table.csv", 2)
    with running(table, tmp_path / "late", "--scheduler", cluster.address) as process:
        until((tmp_path / "late/summary.csv").exists)
        cluster.start("worker", cluster.address, "--no-nanny", "--preload", str(tmp_path / "other.py"))
        late = finish(process)
    with running(table, tmp_path / "early", "--scheduler", cluster.address) as process:
        early = finish(process)
    for status, record in (late, early):
        assert (status, record["findings"][0]["code"]) == (2, "cluster")
        assert "has gearcad 0.0.1" in record["findings"][0]["message"]
    assert (reports(tmp_path / "late"), (tmp_path / "early").exists()) == ([], False)


def test_waiting_for_workers_ends_by_ctrl_c_or_in_time(cluster, tmp_path, monkeypatch, capfd):
    table, out = gears(tmp_path / "table.csv", 2), tmp_path / "out"
    with running(table, out, "--scheduler", cluster.address) as process:
        until((out / "summary.csv").exists)
        process.send_signal(signal.SIGINT)
        assert finish(process)[0] == 130
    monkeypatch.setattr("gearcad.batch.cluster.NO_WORKER_SECONDS", 0)
    assert main(["batch", str(table), "--out", str(out), "--scheduler", cluster.address]) == 2
    assert "has had no workers" in capfd.readouterr().err
    assert [row["status"] for row in summary(out)] == ["pending"] * 2


def test_a_result_that_breaks_on_its_way_ends_the_batch_and_the_next_run_goes_on(cluster, tmp_path, monkeypatch, capfd):
    async def broken(*_):
        raise ConnectionResetError("Connection reset by peer")

    cluster.add_workers(1)
    table, out = gears(tmp_path / "table.csv", 2), tmp_path / "out"
    line = ["batch", str(table), "--out", str(out), "--scheduler", cluster.address]
    with monkeypatch.context() as patch:
        patch.setattr("distributed.Client._gather_remote", broken)
        assert main(line) == 2
    assert "Connection reset by peer" in capfd.readouterr().err
    assert [row["status"] for row in summary(out)] == ["pending"] * 2
    assert (main(line), len(reports(out))) == (0, 2)


def test_dasks_tracebacks_are_not_shown_whichever_logger_has_them(caplog):
    caplog.set_level(logging.ERROR, "tornado.application")  # As Dask sets it. A result cut off by closing comes here.
    log = logging.getLogger("tornado.application")
    with _quiet():
        log.error("during")
    log.error("after")
    assert caplog.messages == ["after"]


@pytest.fixture
def unanswered():
    """A port that is ours, on which nothing listens."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{reserved.getsockname()[1]}"


def test_an_unreachable_scheduler(unanswered, tmp_path):
    with running(gears(tmp_path / "table.csv", 1), tmp_path / "out", "--scheduler", unanswered) as process:
        status, record = finish(process)
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert f"No Dask scheduler answers at {unanswered}" in record["findings"][0]["message"]


def test_a_missing_extra_says_what_to_install(unanswered, tmp_path, monkeypatch, capfd):
    monkeypatch.setitem(sys.modules, "distributed", None)
    table = gears(tmp_path / "table.csv", 1)
    assert main(["batch", str(table), "--out", str(tmp_path / "out"), "--scheduler", unanswered]) == 2
    assert "pip install 'gearcad[cluster]'" in capfd.readouterr().err
