"""Reads a file of limited size, and writes a file whole or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from .errors import InputError, quoted
from .limits import check_limit, current_limits

PathLike = str | os.PathLike[str]


@contextmanager
def explained(action: str, path: PathLike) -> Iterator[None]:
    """Turn the system's refusal of an action on a file into one message."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"{quoted(path)} is not the name of a file.")
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot {action} {path}: {error.strerror}.") from None


def read_bytes(path: PathLike, limit: str) -> bytes:
    """Return a file's contents, or standard input's for "-", if they are within the named limit."""
    what, chunks, size = f"{path} has at least {{}} bytes", [], 0
    with explained("read", path):
        if path != "-":
            check_limit(limit, os.stat(path).st_size, what)
        source = sys.stdin.fileno() if path == "-" else path
        with open(source, "rb", closefd=path != "-") as file:
            while size <= getattr(current_limits(), limit) and (chunk := file.read(1 << 22)):
                chunks.append(chunk)
                size += len(chunk)
    check_limit(limit, size, what)
    return b"".join(chunks)


def check_writable(path: PathLike) -> None:
    """Fail now if `write_bytes` would fail later for a reason that can be foreseen."""
    with explained("write to", path):
        _check_target(path)
        if _is_stream(path):
            return
        with _draft(path) as (draft, target):
            draft.touch(exist_ok=False)
            if target.exists():
                target.open("r+b").close()  # Windows refuses this if a spreadsheet has it open


def write_bytes(path: PathLike, data: bytes | Iterable[bytes]) -> None:
    """Replace a file in one step. If that fails, the old file stays as it was."""
    chunks = [data] if isinstance(data, bytes) else data
    with explained("write to", path):
        _check_target(path)
        if _is_stream(path):
            with open(path, "ab") as stream:
                stream.writelines(chunks)
            return
        with _draft(path) as (draft, target):
            with draft.open("xb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            _replace(target, draft)


def _check_target(path: PathLike) -> None:
    if os.path.isdir(path) or str(path).endswith(("/", os.sep)) or not str(path):
        raise InputError(f"Cannot write to {quoted(str(path))}: name a file, not a folder.")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise InputError(f"Cannot write to {path}: it is read-only.")


def _replace(target: Path, draft: Path) -> None:
    """Put the draft in the target's place, or beside it if the target is locked."""
    try:
        draft.replace(target)
    except OSError as error:
        names = (target.with_stem(f"{target.stem}-{number}") for number in count(1))
        spare = next(name for name in names if not os.path.lexists(name))
        draft.rename(spare)
        raise InputError(
            f"Cannot replace {target}: {error.strerror}. Another program may have it open. "
            f"The results are in {spare}."
        ) from None


def _is_stream(path: PathLike) -> bool:
    special = os.path.exists(path) and not os.path.isfile(path)
    return special or str(path).startswith(("/dev/std", "/dev/fd/"))


@contextmanager
def _draft(path: PathLike) -> Iterator[tuple[Path, Path]]:
    """Yield a spare name beside a file, and the file itself once links are followed."""
    target = Path(os.path.realpath(path))
    with suppress(FileNotFoundError):
        target.stat()  # raises if the name is too long
    draft = target.with_name(f".symbolic-db-{secrets.token_hex(6)}.part")
    try:
        yield draft, target
    finally:
        if draft.exists():
            draft.unlink()
