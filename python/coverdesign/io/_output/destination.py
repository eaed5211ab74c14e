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


def write_together(files: list[tuple[Destination, bytes | None]]) -> None:
    """Put each content in its place once all are written. A file with none is removed."""
    drafts: list[tuple[Destination, Path | None]] = []
    destination = files[0][0]
    try:
        for destination, content in files:
            if destination.is_stream:
                Path(destination.given).write_bytes(content or b"")
                continue
            draft = destination.path.with_name(f".coverdesign-{secrets.token_hex(6)}")
            drafts.append((destination, None if content is None else draft))
            if content is not None:
                _write_draft(draft, content, destination.path)
        for destination, ready in drafts:
            if ready is None:
                destination.path.unlink(missing_ok=True)
            else:
                ready.replace(destination.path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, destination.given) from error
    finally:
        for left in filter(None, (draft for _, draft in drafts)):
            with suppress(OSError):
                left.unlink()


def _write_draft(draft: Path, content: bytes, path: Path) -> None:
    with draft.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if path.exists():
        shutil.copymode(path, draft)
