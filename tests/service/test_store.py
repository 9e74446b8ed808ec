"""Every release opens a database of format 1. Never change the dump: add another beside it."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from gearcad.findings import OutputError
from gearcad.service.store import DATABASE, SCHEMA_VERSION, JobStore
from tests.service.serving import Server, codes

pytestmark = pytest.mark.xdist_group("service")

DONE, SHARING, FAILED, QUEUED, CANCELLED = (digit * 32 for digit in "12345")


def execute(data, script):
    with closing(sqlite3.connect(data / DATABASE)) as database:
        database.executescript(script)


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data").mkdir()
    execute(tmp_path / "data", Path(__file__).with_name("format-1.sql").read_text("utf-8"))
    return tmp_path / "data"


def test_format_1_opens_whole(data):
    export = data / "builds" / ("a" * 32) / "export"
    export.mkdir(parents=True)
    (export / "preview.svg").write_text("<svg/>")
    with Server(data.parent, "--workers", "1", "--keep", "1000000") as server:
        jobs = [server.ended(job_id) for job_id in (DONE, SHARING, FAILED, QUEUED, CANCELLED)]
        assert [job["status"] for job in jobs] == ["done", "done", "failed", "done", "cancelled"]
        assert jobs[0]["report"] == jobs[1]["report"]
        assert (jobs[0]["report"]["design"]["name"], jobs[0]["report"]["parts"][0]["teeth"]) == ("Zahnrad ä", [18])
        assert server.http.get(f"/v1/builds/{SHARING}/files/preview.svg").text == "<svg/>"
        assert codes(jobs[2]["report"]) == ["time-limit"]
        assert jobs[3]["report"]["ratio_exact"] == "-5/2"
        assert {"assembly.dxf", "assembly.stl"} <= set(jobs[3]["report"]["files"])


def test_lost_files_are_built_again_and_only_unused_build_folders_are_removed(data):
    for name in ("f" * 32, "notes"):
        (data / "builds" / name).mkdir(parents=True)
    with closing(JobStore(data)) as store:
        assert [order.design["type"] for order in store.recover().values()] == ["gear", "pair"]
        assert (store.job(DONE).status, store.job(DONE).ended) == ("queued", None)
    assert [path.name for path in (data / "builds").iterdir()] == ["notes"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (f"PRAGMA user_version = {SCHEMA_VERSION + 1}", f"format {SCHEMA_VERSION + 1}.*Install a newer gearcad"),
        ("PRAGMA application_id = 0", "is not gearcad's database"),
    ],
)
def test_a_later_or_a_foreign_database_is_refused_and_left_alone(data, change, cause):
    execute(data, change)
    before = (data / DATABASE).read_bytes()
    with pytest.raises(OutputError, match=cause):
        JobStore(data)
    assert (data / DATABASE).read_bytes() == before


def test_a_file_that_is_no_database_is_refused(tmp_path):
    (tmp_path / DATABASE).write_text("Some notes. " * 100)
    with pytest.raises(OutputError, match="not a database"):
        JobStore(tmp_path)
