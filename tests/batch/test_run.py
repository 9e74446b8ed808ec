"""Names, the summary, resuming and what workers send. Rows are built in this process, unless that is the point."""

import json
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial

import pytest

import gearcad
from gearcad.batch import exports
from gearcad.batch.processes import RowExecutor, local_builders
from gearcad.batch.run import run_batch
from gearcad.batch.table import read_table
from gearcad.batch.work import Limits, RowResult, build_row
from tests.batch.helpers import contents, gears, listing, misbehave, summary


@pytest.fixture
def out(tmp_path):
    return tmp_path / "deep" / "out"


@pytest.fixture
def run(tmp_path, out):
    def run(text=None, formats=("stl",), work=build_row, builders=None, limits=None):
        def submit(job):
            future = Future()
            future.set_result(work(job, tmp_path))
            return future

        @contextmanager
        def here():
            yield RowExecutor(submit, lambda: 1)

        if text:
            (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        run_batch(read_table(tmp_path / "table.csv"), out, formats, builders or here, limits)
        return summary(out)

    return run


def named(*names):
    rows = (f'"{name}",gear,{20 + index},3,0.05\n' for index, name in enumerate(names))
    return "name,type,teeth,face_width,tolerance\n" + "".join(rows)


def column(rows, key):
    return [row[key] for row in rows]


def design_in(folder):
    return json.loads((folder / "report.json").read_bytes())["design"]


def test_names_that_share_a_folder_dont_overwrite(run, out):
    rows = run(named("Gear", "GEAR", "gear.", "é", "e\u0301", "a/b", "a:b", "fi", "ﬁ", "FI", "Summary.CSV"))
    assert [row["row"] for row in rows if row["ok"] == "true"] == ["2", "5", "7", "9"]
    assert {path.name: design_in(path)["teeth"] for path in out.iterdir() if path.is_dir()} == {
        "Gear": 20,
        "é": 23,
        "a_b": 25,
        "fi": 27,
    }
    assert "row 2's folder" in rows[1]["findings"]


def test_unsafe_names_stay_inside(run, out, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    out.mkdir(parents=True)
    (out / "link").symlink_to(tmp_path / "elsewhere")
    *rows, link = run(named("../up", str(tmp_path / "root")[:100], "..", "C:\\x", "NUL", ".hidden", "link"))
    assert set(column(rows, "ok")) == {"true"}
    assert sorted([*column(rows, "folder"), "link", "summary.csv"]) == listing(out)
    assert listing(out.parent) == ["out"]
    assert (link["ok"], listing(tmp_path / "elsewhere")) == ("false", [])


def test_rows_with_no_name_keep_their_folders_when_sorted(run):
    first = run("type,teeth\ngear,20\ngear,21\ngear,20.0")
    assert column(first, "status") == ["built", "built", "failed"]
    second = run("type,teeth\ngear,21\ngear,20")
    assert column(second, "status") == ["skipped"] * 2
    assert column(second, "folder") == column(first, "folder")[1::-1]


def test_the_summary_holds_no_formula(run, out):
    rows = run("name,type,teeth\n=1+1,gear,20\n@x,gear,2\na;=2+2,gear,=3+3\n-1,gear,\n")
    assert column(rows, "name") == ["'=1+1", "'@x", "a;'=2+2", "'-1"]
    content = (out / "summary.csv").read_bytes()
    assert content.startswith(b"\xef\xbb\xbfname,ok,")
    assert (content.count(b"\r\n"), content.count(b"\xef\xbb\xbf")) == (5, 1)


def test_resuming_rebuilds_only_what_changed(run, out, monkeypatch):
    table = named("same", "edited", "lacking", "emptied", "replaced")
    first = run(table)
    stamp = (out / "same/report.json").stat().st_mtime_ns
    (out / "lacking/assembly.stl").unlink()
    (out / "emptied/assembly.stl").write_bytes(b"")
    gearcad.build(gearcad.Gear(name="replaced", teeth=40)).export(out / "replaced", ["stl"])
    table = table.replace(",21,", ",31,").replace(",20,", ",20.0,")
    second = run(table)
    assert column(second, "status") == ["skipped", "built", "built", "built", "built"]
    assert second[0] | {"status": "built"} == first[0]
    assert (out / "same/report.json").stat().st_mtime_ns == stamp
    assert [design_in(out / name)["teeth"] for name in ("edited", "replaced")] == [31, 24]
    assert column(run(named("same"), ("stl", "bom")), "status") == ["built"]
    assert column(run(named("same"), ("stl", "bom")), "status") == ["skipped"]
    monkeypatch.setattr(exports, "VERSION", "99")
    assert column(run(named("same"), ("stl", "bom")), "status") == ["built"]


def test_a_failing_row_leaves_its_earlier_export_and_says_so(run, out):
    run(named("a"))
    before = contents(out / "a")
    (row,) = run("name,type,teeth\na,gear,2")
    assert (row["ok"], row["folder"], row["codes"]) == ("false", "", "input stale")
    assert contents(out / "a") == before


def test_the_files_of_others_are_kept(run, out):
    out.mkdir(parents=True)
    (out / "summary.csv").write_text("name,type\n")
    with pytest.raises(gearcad.OutputError, match="no batch wrote it"):
        run(named("a"))
    (out / "summary.csv").rename(out / "a")
    assert column(run(named("a", "b")), "codes") == ["output", ""]
    assert (out / "a").read_text() == "name,type\n"


@pytest.mark.parametrize("path", ["../up.stl", "parts/../../up.stl", "{root}/up.stl", "..\\up.stl", ".hidden", "C:x"])
@pytest.mark.parametrize("is_listed", [True, False])
def test_no_path_from_a_worker_is_trusted(run, out, tmp_path, path, is_listed):
    path = path.format(root=tmp_path)

    def work(job, scratch):
        files = build_row(job, scratch).files
        report = json.loads(files["report.json"])
        report["files"] += [path] * is_listed
        return RowResult({**files, "report.json": json.dumps(report).encode(), path: b"x"})

    (row,) = run(named("a"), work=work)
    assert "The worker's files were refused" in row["findings"]
    assert (listing(out), list(tmp_path.rglob("up.stl"))) == (["summary.csv"], [])


def test_every_file_of_a_housed_drive_is_accepted(run, out):
    table = "name,type,teeth.sun,teeth.planet,housing,tolerance,kerf\nhoused,planetary,24,24,true,0.02,0.1"
    assert column(run(table, ("dxf", "stl", "bom")), "status") == ["built"]
    assert {path.partition("/")[0] for path in contents(out / "housed")} >= {"parts", "cut", "bom.csv"}


def test_only_a_window_of_rows_is_in_flight(run, tmp_path):
    gears(tmp_path / "table.csv", 200)
    in_flight, sizes = [], []

    def capacity():
        sizes.append(len(in_flight))
        if in_flight:
            in_flight.pop().set_result(RowResult(findings=(gearcad.Finding.error("wall", "Thin."),)))
        return 3

    @contextmanager
    def last_in_first_out():
        yield RowExecutor(lambda job: in_flight.append(Future()) or in_flight[-1], capacity)

    rows = run(builders=last_in_first_out)
    assert max(sizes) == 6
    assert column(rows, "name") == [f"g{index}" for index in range(200)]


def test_a_row_that_crashes_or_swells_fails_alone(run):
    builders = partial(local_builders, 2, misbehave)
    rows = run(named("a", "crash", "raise", "swell", "b"), builders=builders, limits=Limits(megabytes=400))
    assert column(rows, "codes") == ["", "crashed", "internal", "memory-limit", ""]
    assert column(rows, "ok") == ["true", "false", "false", "false", "true"]


def test_a_process_that_dies_as_it_answers_loses_no_row(run, tmp_path, monkeypatch):
    monkeypatch.setenv("FIRST_ATTEMPT", str(tmp_path / "tried"))
    rows = run(named("cut off", "next"), builders=partial(local_builders, 1, misbehave))
    assert (tmp_path / "tried").exists()
    assert column(rows, "status") == ["built", "built"]


def test_a_row_that_hangs_is_stopped(run):
    rows = run(named("hang", "raise"), builders=partial(local_builders, 1, misbehave), limits=Limits(seconds=4))
    assert column(rows, "codes") == ["time-limit", "internal"]
