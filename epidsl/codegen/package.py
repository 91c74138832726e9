"""Writes a generated package. It appears whole or not at all, and costs no file that an earlier build did not write."""

import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from ..common.files import is_read_only, require_writable, unwritable
from ..common.format.contents import listed_files
from ..common.interrupts import finally_, postponed
from ..diagnostics import InputError

_MODULES = ("__init__.py", "kernels.py", "pyomo_model.py", "cvxpy_model.py")
_MARK = b"written by `epidsl build`"  # in the first line of each


def require_place(folder: Path) -> None:
    """Refuses now, with an InputError, a folder that `write_package` would refuse whatever it had to write."""
    real = Path(os.path.realpath(folder))
    require_writable(_hidden_twin(real), shown=folder)
    try:
        with _alone_in(real.parent):
            _earlier_files(folder, [])
    except OSError as error:
        raise unwritable(folder, error) from None


def write_package(folder: Path, files: dict[str, bytes]) -> None:
    """Files that a user added to an earlier build are kept. Raises InputError if one of them is in the way."""
    real = Path(os.path.realpath(folder))
    draft, retired = _hidden_twin(real), _hidden_twin(real)
    try:
        real.parent.mkdir(parents=True, exist_ok=True)
        with _alone_in(real.parent), finally_(partial(shutil.rmtree, draft, ignore_errors=True)):
            if real.exists():
                _carry_over(folder, draft, list(files))
            for name, content in files.items():
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).write_bytes(content)
            with postponed(), finally_(partial(_settle, real, retired)):
                if real.exists():
                    os.rename(real, retired)
                os.rename(draft, real)
    except OSError as error:
        raise unwritable(folder, error) from None


@contextmanager
def _alone_in(parent: Path) -> Iterator[None]:
    """Builds into one folder take turns, or one could miss the files that another is carrying over."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # it does not exist yet, or its disk has no locks
                descriptor = os.open(parent, os.O_RDONLY)
                stack.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX)
                stack.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)  # a fork may hold the descriptor too
        yield


def _hidden_twin(folder: Path) -> Path:
    return folder.with_name(f".{folder.name[:100]}-{uuid.uuid4().hex}")


def _settle(folder: Path, retired: Path) -> None:
    """Puts the old package back if the new one has not taken its place."""
    if folder.exists():
        shutil.rmtree(retired, ignore_errors=True)
    else:
        os.rename(retired, folder)


def _carry_over(folder: Path, draft: Path, names: list[str]) -> None:
    """The user's own files go into the draft as links, so that they stay the very same files."""
    earlier = _earlier_files(folder, names)
    for name in names:
        path, parents = folder / name, [folder / parent for parent in Path(name).parents[:-1]]
        in_the_way = [own for own in parents if own.is_symlink() or own.is_file()]
        if path.is_symlink() or (path.exists() and (name not in earlier or not path.is_file())):
            in_the_way.append(path)
        if in_the_way:
            message = f"{in_the_way[0]} was not written by epidsl, and is in the way"
            raise InputError.of(message, "Move it, or choose another folder.", "E403")

    def ours(within: str, listed: list[str]) -> list[str]:
        paths = {name: Path(within, name) for name in listed if not Path(within, name).is_symlink()}
        written = {name for name, path in paths.items() if path.relative_to(folder).as_posix() in earlier}
        return [name for name, path in paths.items() if (name in written and path.is_file()) or name == "__pycache__"]

    shutil.copytree(folder, draft, symlinks=True, ignore=ours, copy_function=_link)
    for name in sorted(earlier, reverse=True):
        for parent in Path(name).parents[:-1]:
            with suppress(OSError):
                (draft / parent).rmdir()  # only if nothing is left in it


def _link(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _earlier_files(folder: Path, names: list[str]) -> set[str]:
    """What an earlier build wrote. If its list is damaged, that is taken to be its modules and the data in `names`."""
    if not folder.exists() or not any(folder.iterdir()):
        return set()
    if is_read_only(folder):
        raise PermissionError("it is read-only")
    marked, listed = {name for name in _MODULES if _is_marked(folder / name)}, listed_files(folder / "model.json")
    if listed is None and not marked & {"__init__.py", "kernels.py"}:
        raise InputError.of(f"{folder} exists, and is not a generated package", "Choose another folder.", "E403")
    return marked | ({name for name in names if name not in _MODULES} if listed is None else listed)


def _is_marked(path: Path) -> bool:
    return path.is_file() and _MARK in path.read_bytes().partition(b"\n")[0]
