"""The ``coverdesign`` command: a thin layer of files and messages over the library."""

import os
import sys
import warnings
from collections.abc import Sequence

from ..io._notes import note, notes_to, printable, say
from .parser import build_parser

_MISTAKE, _INTERRUPTED, _PIPE_CLOSED = 1, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    try:
        options = build_parser().parse_args(arguments)
        with warnings.catch_warnings(), notes_to(lambda text: say(f"Note: {text}")):
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: note(str(message))
            options.run(options)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return _PIPE_CLOSED
    except OSError as error:
        if error.filename is None:
            _discard_output()
        return _complain(f"{error.filename or 'the output'}: {error.strerror or error}")
    except (ValueError, ImportError) as error:
        return _complain(str(error))
    except MemoryError:
        return _complain("out of memory; make the job smaller")
    return 0


def _complain(message: str) -> int:
    print(f"coverdesign: {printable(message)}", file=sys.stderr)
    return _MISTAKE


def _discard_output() -> None:
    # Python flushes standard output once more as it exits, and would complain again.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
