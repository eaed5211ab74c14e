"""Writing a file whole or not at all, and never over an input."""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path


class Destination:
    """A path that is checked before the work begins, so that no result is lost to a typo."""

    def __init__(self, path: str, inputs: Iterable[str | None]) -> None:
        self.given = path
        self.path = Path(os.path.realpath(path))
        if self.path.is_dir():
            raise ValueError(f"{path} is a folder; name a file in it")
        if not self.path.parent.is_dir():
            raise ValueError(f"{path} cannot be written: its folder does not exist")
        self.is_stream = os.path.exists(path) and not os.path.isfile(path)
        needed = [self.path] * self.path.exists() + [self.path.parent]
        if not self.is_stream and not all(os.access(place, os.W_OK) for place in needed):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)
        for other in filter(None, inputs):
            if self._is_same_file(other):
                raise ValueError(f"{path} is also an input, and would be lost; choose another name")

    def _is_same_file(self, other: str) -> bool:
        try:
            theirs = os.fstat(sys.stdin.fileno()) if other == "-" else os.stat(other)
            return not self.is_stream and os.path.samestat(theirs, self.path.stat())
        except (OSError, ValueError, AttributeError):
            return False

    def write(self, content: bytes) -> None:
        """Put `content` there in one step."""
        write_together([(self, content)])


def write_together(
    files: list[tuple[Destination, bytes | None]], stale: Iterable[Path] = ()
) -> None:
    """Put each content in its place, and remove the `stale` files; or if that fails, change
    nothing. A destination with no content is removed too."""
    moves: list[tuple[Path | None, Path]] = [(None, path) for path in stale]
    destination = files[0][0]
    try:
        for destination, content in files:
            if destination.is_stream:
                Path(destination.given).write_bytes(content or b"")
            elif content is None:
                moves.append((None, destination.path))
            else:
                draft = _spare_name(destination.path)
                moves.append((draft, destination.path))
                _write_draft(draft, content, destination.path)
        _move_all(moves)
    except OSError as error:
        raise OSError(error.errno, error.strerror, destination.given) from error
    finally:
        for left in filter(None, (draft for draft, _ in moves)):
            with suppress(OSError):
                left.unlink()


def _spare_name(path: Path) -> Path:
    return path.with_name(f".coverdesign-{secrets.token_hex(6)}")


def _move_all(moves: list[tuple[Path | None, Path]]) -> None:
    """Old files are set aside until the last move, so that all can be put back."""
    undo: list[tuple[Path | None, Path]] = []
    try:
        for count, (draft, path) in enumerate(moves, start=1):
            if count < len(moves) or draft is None:
                aside = _spare_name(path) if os.path.lexists(path) else None
                undo.append((aside, path))
                if aside is not None:
                    path.replace(aside)
            if draft is not None:
                draft.replace(path)
    except BaseException:
        for aside, path in reversed(undo):
            with suppress(OSError):
                if aside is None:
                    path.unlink()
                else:
                    aside.replace(path)
        raise
    for aside in filter(None, (aside for aside, _ in undo)):
        with suppress(OSError):
            aside.unlink()


def _write_draft(draft: Path, content: bytes, path: Path) -> None:
    with draft.open("xb") as file:
        # Before the content, which may be for its owner's eyes only.
        if path.exists():
            old = path.stat()
            for owner in (-1, old.st_uid) if hasattr(os, "chown") else ():
                with suppress(OSError):
                    os.chown(draft, owner, old.st_gid)
            shutil.copymode(path, draft)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
