"""Another library's failure to read a file, as a plain message."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def reading(source: str, kind: str) -> Iterator[None]:
    """A damaged file can make its library raise anything."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except MemoryError:
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:150]
        raise ValueError(f"{source} is damaged, or is no {kind} file ({cause})") from error
