"""Replaces an export inside a folder that has to stay where it is.

The work is done in a hidden staging folder, which holds:

    journal    The names of the old and the new files. While it exists, the replacement is unfinished.
    new/       The new files.
    linked/    Hard links to the old files.
    current    A symbolic link to `linked`, and later to `new`.
    old/       The old files themselves, on a file system that has no links.

Each name of either export first becomes a symbolic link that leads through `current`. Pointing `current` at `new` then
changes every name in one step, and after that each file takes the place of its link. On a file system that has no
links, the files are moved one by one instead.

This layout must stay readable: a folder may have been left unfinished by any released version.
"""

from __future__ import annotations

import json
import os
import shutil
import sys
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from gearcad.exporters.filesystem import is_inside, move, subfolders, write_files
from gearcad.exporters.report import REPORT

_STAGING = ".gearcad-staging"


def replace_in_place(folder: Path, files: Mapping[str, bytes], old: Collection[str]) -> None:
    """Replace the files named in `old` by the new files. After an error, the folder holds one whole export."""
    staging = folder / _STAGING
    try:
        write_files(staging, {"plan": json.dumps({"new": list(files), "old": sorted(old)}).encode()})
        write_files(staging / "new", files)
        (staging / "plan").rename(staging / "journal")
        if _link_old_files(folder, staging, old):
            for name in sorted({*old, *files}):
                _put_link(staging, folder / name, _link_target(name))
            _put_link(staging, staging / "current", Path("new"))
        else:
            _move_in(folder, staging, files, old)
        with suppress(OSError):  # The new export is in place. What is left to do is tried again below.
            recover(folder)
    finally:
        recover(folder)


def recover(folder: Path) -> None:
    """Finish or undo the replacement that the journal records, if there is one, and remove the staging folder."""
    staging = folder / _STAGING
    if (staging / "journal").is_file():
        journal = json.loads((staging / "journal").read_bytes())
        new, old = ([name for name in journal[key] if is_inside(folder, name)] for key in ("new", "old"))
        if (staging / "current").is_symlink():
            _replace_links(folder, staging, [*new, *old])
        else:
            _move_back(folder, staging, new, old)
        (staging / "journal").unlink()
    shutil.rmtree(staging, ignore_errors=True)


def _link_old_files(folder: Path, staging: Path, old: Iterable[str]) -> bool:
    """Make `current` lead to the old files. Where links cannot be made, leave the export alone and return False."""
    if sys.platform != "win32":  # Windows cannot replace a link to a folder in one step.
        with suppress(OSError):
            for name in old:
                (staging / "linked" / name).parent.mkdir(parents=True, exist_ok=True)
                os.link(folder / name, staging / "linked" / name)
            (staging / "current").symlink_to("linked")
            return True
    return False


def _link_target(name: str) -> Path:
    """Return the relative path that leads from a file's place through `current`."""
    return Path(*[".."] * name.count("/"), _STAGING, "current", name)


def _put_link(staging: Path, path: Path, target: Path) -> None:
    """Replace whatever is at the path by a symbolic link, in one step."""
    (staging / "link").symlink_to(target)
    move(staging / "link", path)


def _replace_links(folder: Path, staging: Path, names: Collection[str]) -> None:
    """Replace each link by the file that it leads to, or remove it if it leads nowhere."""
    for name in names:
        link, file = folder / name, staging / "current" / name
        if link.is_symlink() and link.readlink() == _link_target(name):
            if file.exists():
                file.replace(link)
            else:
                link.unlink()
    _prune(folder, names)


def _move_in(folder: Path, staging: Path, new: Iterable[str], old: Collection[str]) -> None:
    """Move the old files out, report first, and the new ones in, report last. So no report describes a mixture."""
    for name in sorted(old, key=lambda name: name != REPORT):
        move(folder / name, staging / "old" / name)
    for name in sorted(new, key=lambda name: name == REPORT):
        move(staging / "new" / name, folder / name)
    (staging / "journal").unlink()
    _prune(folder, old)


def _move_back(folder: Path, staging: Path, new: Collection[str], old: Iterable[str]) -> None:
    """Undo as much of `_move_in` as was done. If this is interrupted too, it can be repeated."""
    for name in sorted(new, key=lambda name: name != REPORT):
        if not (staging / "new" / name).exists():
            if (folder / name).is_file():
                move(folder / name, staging / "new" / name)
            else:
                (staging / "new" / name).touch()  # A repeat must not take the restored old file for the new one.
    _prune(folder, new)
    for name in sorted(old, key=lambda name: name == REPORT):
        if (staging / "old" / name).exists() and not os.path.lexists(folder / name):
            move(staging / "old" / name, folder / name)


def _prune(folder: Path, names: Iterable[str]) -> None:
    """Remove the sub-folders that held these files, if they are now empty."""
    for name in reversed(subfolders(names)):
        with suppress(OSError):
            (folder / name).rmdir()
