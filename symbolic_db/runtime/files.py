"""Reads a file of limited size, and writes a file whole or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError, quoted
from .limits import check_limit, current_limits

PathLike = str | os.PathLike[str]


@contextmanager
def _explained(action: str, path: PathLike) -> Iterator[None]:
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
    with _explained("read", path):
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
    with _explained("write to", path):
        if os.path.isdir(path) or str(path).endswith(("/", os.sep)) or not str(path):
            raise InputError(f"Cannot write to {quoted(str(path))}: name a file, not a folder.")
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise InputError(f"Cannot write to {path}: it is read-only.")
        if not _is_stream(path):
            with _draft(path) as (draft, _):
                draft.touch(exist_ok=False)


def write_bytes(path: PathLike, data: bytes) -> None:
    """Replace a file in one step. If that fails, the old file stays as it was."""
    check_writable(path)
    with _explained("write to", path):
        if _is_stream(path):
            with open(path, "ab") as stream:
                stream.write(data)
            return
        with _draft(path) as (draft, target):
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


def _is_stream(path: PathLike) -> bool:
    special = os.path.exists(path) and not os.path.isfile(path)
    return special or str(path).startswith(("/dev/std", "/dev/fd/"))


@contextmanager
def _draft(path: PathLike) -> Iterator[tuple[Path, Path]]:
    """Yield a spare name beside a file, and the file itself once links are followed."""
    target = Path(os.path.realpath(path))
    target.exists()  # raises if the name is too long
    draft = target.with_name(f".symbolic-db-{secrets.token_hex(6)}.part")
    try:
        yield draft, target
    finally:
        if draft.exists():
            draft.unlink()
