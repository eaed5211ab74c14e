"""Making a call, and telling a clear refusal from a fault."""

import dis
import re
import traceback
from dataclasses import dataclass
from pathlib import Path

import coverdesign as cd
from coverdesign._errors import TooLargeError, fault_of

PACKAGE = Path(cd.__file__).parent


class Broken(Exception):
    """A property does not hold. Failures of one `kind` are likely to have one cause."""

    def __init__(self, kind, detail=""):
        super().__init__(f"{kind}: {detail}")
        self.kind, self.detail = kind, detail


@dataclass(frozen=True)
class Refusal:
    """A clear error, in place of a result."""

    message: str


@dataclass
class Trial:
    """Makes the library calls of one generated call."""

    calls: int = 0
    refused: bool = False

    def __call__(self, function, **arguments):
        self.calls += 1
        try:
            return function(**arguments)
        except KeyboardInterrupt:
            raise
        # A panic is no Exception.
        except BaseException as error:
            if not is_clear(error):
                raise Broken(_kind_of(error), str(error)) from error
            self.refused = True
            return Refusal(str(error))


def is_clear(error):
    """Whether it is a ValueError or a TypeError that the library itself worded."""
    if not isinstance(error, (ValueError, TypeError)):
        return False
    if isinstance(error, TooLargeError) or fault_of(error):
        return True
    last = error.__traceback__
    while last.tb_next:
        last = last.tb_next
    # An error from compiled code ends in our frame too, but at a call and not at a `raise`.
    code = last.tb_frame.f_code
    is_raised = dis.opname[code.co_code[last.tb_lasti]] == "RAISE_VARARGS"
    return is_raised and Path(code.co_filename).is_relative_to(PACKAGE)


def _kind_of(error):
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if Path(frame.filename).is_relative_to(PACKAGE)]
    last = (ours or frames)[-1]
    words = re.sub(r"'.*?'|[-\d.]*\d", "_", str(error)).split()[:5]
    return f"{type(error).__name__} in {Path(last.filename).name}:{last.name}: {' '.join(words)}"
