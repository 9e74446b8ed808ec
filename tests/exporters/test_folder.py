"""An export folder is replaced whole or not at all, whatever fails and whatever else the folder holds."""

import errno
import itertools
import json
import os
import shutil
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from gearcad.exporters import filesystem, in_place
from gearcad.exporters import folder as folders
from gearcad.exporters.folder import write_folder
from gearcad.findings import OutputError
from tests.exporters.written import contents


def files(mark, *names, listed=()):
    report = {"format": 1, "design": {"name": mark}, "instances": [], "files": ["report.json", *names, *listed]}
    return {name: f"{mark} {name}".encode() for name in names} | {"report.json": json.dumps(report).encode()}


OLD = files("old", "assembly.stl", "assembly.step", "parts/sun.stl", "cut/sun.dxf")
NEW = files("new", "assembly.stl", "parts/sun.stl", "parts/ring.stl")
NOTES = {"notes.txt": b"mine", "parts/sun.gcode": b"G28", "photos/a.jpg": b"JFIF", "parts/old/sun.stl": b"v1"}


def no_links(*values, **named):
    raise PermissionError(errno.EPERM, "Operation not permitted")


EACH_WAY = pytest.mark.parametrize("place", ["swapped", "user's files", "no links"])


@pytest.fixture(params=["swapped", "user's files", "current directory", "no exchange", "no links"])
def place(request):
    """Each of the situations that decide how an export is replaced."""
    return request.param


@pytest.fixture
def notes(place):
    return NOTES if place in ("user's files", "no links") else {}


@pytest.fixture
def folder(place, notes, tmp_path, monkeypatch):
    folder = tmp_path / "out"
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    write_folder(folder, OLD)
    for name, content in notes.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    if place == "current directory":
        monkeypatch.chdir(folder)
    elif place == "no exchange":
        monkeypatch.setattr(folders, "exchange", lambda first, second: False)
    elif place == "no links":
        monkeypatch.setattr(os, "symlink", no_links)
    return folder


def break_steps(patch, numbers, error):
    """Number the calls that change the disk from 0, and make these raise the error. Return a list of those that did."""
    counter, broken = itertools.count(), []

    def breaking(call):
        def step(*values, **named):
            if (number := next(counter)) not in numbers:
                return call(*values, **named)
            broken.append(number)
            raise error

        return step

    for name in ("mkdir", "fsync", "rename", "replace", "unlink", "rmdir", "link", "symlink", "utime"):
        patch.setattr(os, name, breaking(getattr(os, name)))
    return broken


def visible(folder):
    return {name: content for name, content in contents(folder).items() if not name.startswith(".")}


def restore(folder, notes):
    write_folder(folder, OLD)
    assert contents(folder) == OLD | notes
    assert [path.name for path in folder.parent.iterdir()] == ["out"]
    assert not [path for path in folder.rglob("*") if path.is_symlink() or path.name.startswith(".")]


def test_stale_files_go_and_the_users_stay(folder, notes):
    folder.chmod(0o750)
    before = folder.stat().st_ino
    write_folder(folder, NEW)
    assert contents(folder) == NEW | notes
    assert not (folder / "cut").exists()
    assert folder.stat().st_ino == before or not notes
    assert stat.S_IMODE(folder.stat().st_mode) == 0o750
    restore(folder, notes)


@EACH_WAY
@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()], ids=repr)
def test_a_failure_at_any_step_leaves_a_whole_export(folder, notes, error):
    outcomes = set()
    for number in itertools.count():
        with pytest.MonkeyPatch.context() as patch:
            broken = break_steps(patch, [number], error)
            try:
                write_folder(folder, NEW)
            except OutputError as refusal:
                assert "No space left" in str(refusal)
                assert refusal.findings[0].code == "output"
                assert contents(folder) == OLD | notes
            except KeyboardInterrupt:
                pass
        assert visible(folder) in (OLD | notes, NEW | notes)
        outcomes.add((folder / "report.json").read_bytes())
        restore(folder, notes)
        if not broken:
            break
    assert len(outcomes) == 2


@EACH_WAY
def test_a_kill_at_any_step_loses_nothing_and_the_next_run_clears_up(folder, notes, place):
    """A process that is killed takes no further step, not even to clear up."""
    for number in itertools.count():
        with pytest.MonkeyPatch.context() as patch, suppress(SystemExit):
            killed = break_steps(patch, range(number, 10**6), SystemExit)
            write_folder(folder, NEW)
        if place == "swapped":
            assert contents(folder) in (OLD, NEW)
            assert not [path for path in folder.rglob("*") if path.is_symlink()]
        if place != "no links" or (folder / "report.json").exists():
            assert visible(folder) in (OLD | notes, NEW | notes)
        with pytest.raises(OutputError, match="in the way"):
            write_folder(folder, files("refused", "parts"))
        assert contents(folder) in (OLD | notes, NEW | notes)
        restore(folder, notes)
        if not killed:
            break
    assert number > 10


def leave_unfinished(folder, plain, links):
    """Lay out a killed replacement of OLD by NEW. The names are literal, because released versions wrote them."""
    journal = json.dumps({"new": list(NEW), "old": sorted(OLD)}).encode()
    for name, content in (plain | NOTES | {".gearcad-staging/journal": journal}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    for name, target in links.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).symlink_to(target)


def staged(subfolder, export):
    return {f".gearcad-staging/{subfolder}/{name}": content for name, content in export.items()}


@pytest.mark.parametrize(("current", "export"), [("linked", OLD), ("new", NEW)])
def test_links_that_a_released_version_left_become_the_export_that_they_lead_to(tmp_path, current, export):
    links = {name: "../" * name.count("/") + f".gearcad-staging/current/{name}" for name in OLD | NEW}
    leave_unfinished(
        tmp_path, staged("linked", OLD) | staged("new", NEW), links | {".gearcad-staging/current": current}
    )
    with pytest.raises(OutputError, match="in the way"):
        write_folder(tmp_path, files("refused", "notes.txt"))
    assert contents(tmp_path) == export | NOTES
    assert not [path for path in tmp_path.rglob("*") if path.is_symlink()]


def test_moves_that_a_released_version_left_half_done_are_undone(tmp_path):
    waiting = dict(NEW)
    moved = {name: waiting.pop(name) for name in ("assembly.stl", "parts/ring.stl")}
    leave_unfinished(tmp_path, staged("old", OLD) | staged("new", waiting) | moved, {})
    with pytest.raises(OutputError, match="in the way"):
        write_folder(tmp_path, files("refused", "notes.txt"))
    assert contents(tmp_path) == OLD | NOTES


def test_builds_into_one_folder_never_mix(folder, notes):
    exports = [files(f"build {k}", f"parts/part{k}.stl", "assembly.stl") for k in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda export: write_folder(folder, export), exports))
    assert contents(folder) in [export | notes for export in exports]


def test_a_build_gives_up_waiting_for_one_that_hangs(tmp_path, monkeypatch):
    monkeypatch.setattr(filesystem, "LOCK_TIMEOUT", 0.0)
    with filesystem.locked(tmp_path / "out"), pytest.raises(OutputError, match="Another build"):
        write_folder(tmp_path / "out", NEW)


def test_a_killed_build_leaves_no_lock_and_no_lock_file(tmp_path, monkeypatch):
    monkeypatch.setattr(filesystem, "LOCK_TIMEOUT", 0.0 if os.name == "posix" else 5.0)
    script = (
        "import pathlib, sys; from gearcad.exporters.filesystem import locked\n"
        "with locked(pathlib.Path(sys.argv[1])): print(flush=True); input()"
    )
    command = [sys.executable, "-c", script, tmp_path / "out"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline()
        with pytest.raises(OutputError, match="Another build"):
            write_folder(tmp_path / "out", NEW)
        holder.kill()
    assert list(tmp_path.iterdir()) == []
    write_folder(tmp_path / "out", NEW)
    assert contents(tmp_path / "out") == NEW


@pytest.mark.skipif(os.name == "nt", reason="Windows has no flock")
@pytest.mark.parametrize("code", ["ENOLCK", "ENOSYS", "EOPNOTSUPP", "EBADF"])
def test_a_file_system_without_locks_is_still_written(tmp_path, monkeypatch, code):
    refused = []

    def no_locks(descriptor, operation):
        refused.append(descriptor)
        raise OSError(getattr(errno, code), code)

    monkeypatch.setattr("fcntl.flock", no_locks)
    write_folder(tmp_path / "out", NEW)
    assert refused
    assert contents(tmp_path / "out") == NEW


@pytest.mark.skipif(os.name == "nt", reason="On Windows a temporary file is locked, and not the folder")
def test_a_folder_is_locked_wherever_it_is_mounted(tmp_path, monkeypatch):
    monkeypatch.setattr(filesystem, "LOCK_TIMEOUT", 0.0)
    for name in "a/out", "b":
        (tmp_path / name).mkdir(parents=True)
    (tmp_path / "b/out").symlink_to(tmp_path / "a/out")
    with filesystem.locked(tmp_path / "b/out"), pytest.raises(OutputError, match="Another build"):
        write_folder(tmp_path / "a/out", NEW)


def test_a_file_saved_during_the_build_is_kept(folder, notes, monkeypatch):
    stage = filesystem.write_files

    def staged_while_the_user_saves(*values):
        stage(*values)
        (folder / "late.txt").write_bytes(b"late")

    for module in folders, in_place:
        monkeypatch.setattr(module, "write_files", staged_while_the_user_saves)
    write_folder(folder, NEW)
    assert contents(folder) == NEW | notes | {"late.txt": b"late"}


@pytest.mark.parametrize("name", ["assembly.stl", "report.json", "parts"])
def test_a_foreign_file_in_the_way_is_named_and_kept(tmp_path, name):
    (tmp_path / name).write_bytes(b'{"files": ["report.json"]}')
    with pytest.raises(OutputError, match=f"{name} is in the way"):
        write_folder(tmp_path, NEW)
    assert contents(tmp_path) == {name: b'{"files": ["report.json"]}'}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_report_that_an_editor_saved_again_still_lists_its_files(tmp_path, encoding):
    write_folder(tmp_path, OLD)
    (tmp_path / "report.json").write_text(OLD["report.json"].decode().replace('"old"', '"3°"'), encoding)
    write_folder(tmp_path, NEW)
    assert contents(tmp_path) == NEW


def test_a_report_cannot_claim_files_outside_its_folder(tmp_path):
    (tmp_path / "kept.txt").write_bytes(b"kept")
    claims = ["../kept.txt", str(tmp_path / "kept.txt"), "link/kept.txt", "link", "", ".", "\0", 7]
    write_folder(tmp_path / "out", files("old", listed=claims))
    (tmp_path / "out/link").symlink_to(tmp_path)
    write_folder(tmp_path / "out", NEW)
    assert (tmp_path / "kept.txt").read_bytes() == b"kept"
    assert (tmp_path / "out/link").is_symlink()


def test_the_current_directory_stays_the_current_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for export in (OLD, NEW):
        write_folder(Path(), export)
        assert contents(Path()) == export


def test_a_link_to_the_folder_stays_a_link(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "far" / "away")
    for export in (OLD, NEW):
        write_folder(tmp_path / "link", export)
        assert (tmp_path / "link").is_symlink()
        assert contents(tmp_path / "far" / "away") == export


def test_a_mount_point_is_filled_in_place(tmp_path, monkeypatch):
    write_folder(tmp_path / "out", OLD)
    before = (tmp_path / "out").stat().st_ino
    monkeypatch.setattr(os.path, "ismount", lambda path: Path(path).name == "out")
    write_folder(tmp_path / "out", NEW)
    assert ((tmp_path / "out").stat().st_ino, contents(tmp_path / "out")) == (before, NEW)


@pytest.mark.parametrize(
    ("path", "cause"), [("file", "not a folder"), ("file/out", "not a folder"), ("a/" + "x" * 300, "too long")]
)
def test_a_path_that_cannot_be_a_folder_is_refused(tmp_path, path, cause):
    (tmp_path / "file").write_bytes(b"mine")
    with pytest.raises(OutputError, match=cause):
        write_folder(tmp_path / path, NEW)
    assert list(tmp_path.iterdir()) == [tmp_path / "file"]
    assert (tmp_path / "file").read_bytes() == b"mine"


def test_an_export_that_lost_some_files_is_still_replaced(folder, notes):
    shutil.rmtree(folder / "cut")
    (folder / "assembly.stl").unlink()
    write_folder(folder, NEW)
    assert contents(folder) == NEW | notes
