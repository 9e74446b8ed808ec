"""The file operations that writing a folder safely is made of: staging, swapping and locking.

In this module and those that use it, a file's name is its path relative to the folder, with forward slashes.
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from errno import EBADF, ENOLCK, ENOSYS, EOPNOTSUPP
from pathlib import Path, PurePosixPath, PureWindowsPath

from filelock import lock_descriptor

from gearcad.findings import Finding, OutputError

LOCK_TIMEOUT = 120.0
"""How many seconds a build waits for another to finish writing."""

_AT_FDCWD = -100
_EXCHANGE = 2
"""The value of the flag RENAME_EXCHANGE on Linux, and of RENAME_SWAP on macOS."""


def bad_output(message: str) -> OutputError:
    """Return the error for a file or folder that cannot be written."""
    return OutputError([Finding.error("output", message)])


def is_inside(folder: Path, name: str) -> bool:
    """Return whether the name leads into the folder without passing a link. The folder's path must be resolved."""
    path = PureWindowsPath(name)  # It knows both kinds of slash, and drives.
    if path.anchor or not path.parts or ".." in path.parts or path.as_posix() != name or not name.isprintable():
        return False
    return Path(os.path.realpath((folder / name).parent)) == (folder / name).parent


def subfolders(names: Iterable[str]) -> list[str]:
    """Return the sub-folders that hold these files, the outermost first."""
    return sorted({str(parent) for name in names for parent in PurePosixPath(name).parents} - {"."})


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Create the folder and the files, and flush them to the disk. None of the files may exist yet."""
    for name in (".", *subfolders(files)):
        (folder / name).mkdir(exist_ok=True)
    for name, content in files.items():
        write_file(folder / name, [content])


def write_file(path: Path, chunks: Iterable[bytes]) -> None:
    """Create a file that does not exist yet, and flush it to the disk."""
    with path.open("xb") as file:
        file.writelines(chunks)
        file.flush()
        os.fsync(file.fileno())


def move(source: Path, destination: Path) -> None:
    """Rename a file over any that is at the destination, and create the folders that it needs."""
    destination.parent.mkdir(parents=True, exist_ok=True)
    source.replace(destination)


def hidden_name(folder: Path) -> str:
    """Return a hidden file name that stands for the folder, and is short however long the folder's own name is."""
    return f".gearcad-{hashlib.sha256(os.fsencode(folder.name.casefold())).hexdigest()[:12]}"


def exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step. Where the system cannot do that, change nothing and return False."""
    if sys.platform == "win32":
        return False
    libc, one, other = ctypes.CDLL(None), os.fsencode(first), os.fsencode(second)
    if hasattr(libc, "renameat2"):
        return bool(libc.renameat2(_AT_FDCWD, one, _AT_FDCWD, other, _EXCHANGE) == 0)
    return hasattr(libc, "renamex_np") and libc.renamex_np(one, other, _EXCHANGE) == 0


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other threads and processes from writing the folder. The system frees the lock of a killed process.

    The locks are on folders, because `filelock.FileLock` needs a file, which would be left among the user's. The parent
    is locked because the folder may not exist yet, or may be swapped. The folder is locked too, because one that is
    mounted in two places has two parents. Windows cannot lock a folder, so a temporary file stands for it there.
    """
    paths = [path for path in dict.fromkeys([folder.parent, folder]) if path.is_dir() and os.access(path, os.R_OK)]
    flags, deadline = os.O_RDONLY, time.monotonic() + LOCK_TIMEOUT
    if sys.platform == "win32":
        paths, flags = [Path(tempfile.gettempdir(), hidden_name(folder))], os.O_CREAT | os.O_RDWR
    with ExitStack() as held:
        for path in paths:
            descriptor = os.open(path, flags)
            held.callback(os.close, descriptor)
            try:
                while not lock_descriptor(descriptor, blocking=False):
                    if time.monotonic() > deadline:
                        raise TimeoutError("Another build is still writing there")
                    time.sleep(0.01)
            except OSError as error:
                # Some network file systems have no locks. One build at a time must still work on them.
                if error.errno not in (ENOLCK, ENOSYS, EOPNOTSUPP, EBADF):
                    raise
        yield
