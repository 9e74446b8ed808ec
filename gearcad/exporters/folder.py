"""Writes an export folder whole or not at all, and keeps every file in it that gearcad did not write.

The new export is staged beside the folder and swapped with it in one step, so that even a kill leaves only plain files
in the folder. `in_place.py` refills a folder that cannot be swapped: one that holds a file of the user's, is the
current directory or a mount point, has another owner, or is on a system that cannot swap folders.
"""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from gearcad.exporters import filesystem
from gearcad.exporters.filesystem import bad_output, exchange, is_inside, move, subfolders, write_files
from gearcad.exporters.in_place import recover, replace_in_place
from gearcad.exporters.report import REPORT, listed_files


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Replace the export in the folder by these files, which must include the report that lists them.

    It raises OutputError if they cannot be written. The earlier export then stays, and no new folder is left behind.
    """
    missing: list[Path] = []
    try:
        target = Path(os.path.realpath(folder))
        missing = [parent for parent in target.parents if not parent.exists()]
        nearest = next(path for path in (target, *target.parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise NotADirectoryError(f"{nearest} is not a folder")
        target.parent.mkdir(parents=True, exist_ok=True)
        with filesystem.locked(target):
            _replace(target, files)
    except (OSError, ValueError) as error:
        for parent in missing:
            with suppress(OSError, ValueError):
                parent.rmdir()
        cause = getattr(error, "strerror", None) or error
        raise bad_output(f"Can't write the export to {folder}: {cause}.") from error


def _replace(folder: Path, files: Mapping[str, bytes]) -> None:
    """Clear up after any build that was killed, and then write the files in the safest way that the folder allows."""
    staging = folder.parent / filesystem.hidden_name(folder)
    shutil.rmtree(staging, ignore_errors=True)
    recover(folder)
    try:
        if not folder.exists():
            write_files(staging, files)
            staging.rename(folder)
            return
        old = _exported_files(folder)
        _check_names_free(folder, files, old)
        if not _swap(folder, staging, files, old):
            shutil.rmtree(staging, ignore_errors=True)
            replace_in_place(folder, files, old)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _exported_files(folder: Path) -> set[str]:
    """Return the names in the earlier export's report that really are plain files inside the folder.

    `Path.is_file` is not used, because it raises an error for a name that is too long.
    """
    listed = listed_files((folder / REPORT).read_bytes()) if (folder / REPORT).is_file() else set()
    inside = (name for name in listed if is_inside(folder, name))
    return {name for name in inside if os.path.isfile(folder / name) and not (folder / name).is_symlink()}  # noqa: PTH113


def _check_names_free(folder: Path, files: Iterable[str], old: set[str]) -> None:
    """Raise OutputError if the new export needs a name that something of the user's has."""
    needed = [folder / name for name in files if name not in old]
    needed += [path for name in subfolders(files) if (path := folder / name).is_symlink() or not path.is_dir()]
    if taken := sorted(path for path in needed if os.path.lexists(path)):
        more = f" The same goes for {len(taken) - 1} more." if len(taken) > 1 else ""
        cause = f"{taken[0]} is in the way, and no earlier export's {REPORT} lists it as a file of its own."
        raise bad_output(f"{cause}{more} Move it, or choose another folder.")


def _swap(folder: Path, staging: Path, files: Mapping[str, bytes], old: set[str]) -> bool:
    """Swap a folder that holds only an export with a new one of the same permissions. Return whether that was done."""
    old_folders = {".", *subfolders(old)}

    def users_files(root: Path) -> set[str]:
        paths = (path for name in old_folders for path in (root / name).iterdir())
        return {path.relative_to(root).as_posix() for path in paths} - old - old_folders

    try:
        fixed = any(os.path.ismount(folder / name) or not os.access(folder / name, os.W_OK) for name in old_folders)
        if fixed or Path.cwd().is_relative_to(folder) or users_files(folder):
            return False
        for name in (name for name in (".", *subfolders(files)) if name in old_folders):
            (staging / name).mkdir()
            shutil.copystat(folder / name, staging / name)
        if (staging.stat().st_uid, staging.stat().st_gid) != (folder.stat().st_uid, folder.stat().st_gid):
            return False
    except OSError:
        return False
    write_files(staging, files)
    if users_files(folder) or not exchange(staging, folder):
        return False
    for name in users_files(staging):  # These were saved into the old folder just before the swap.
        move(staging / name, folder / name)
    return True
