"""Making calls in a child process, so that a crash or a hang is one more failure."""

import multiprocessing
from typing import NamedTuple


class Outcome(NamedTuple):
    library_calls: int = 0
    # Whether the library clearly refused one of them.
    refused: bool = False
    # Of a failure.
    kind: str | None = None
    detail: str = ""


def _work(make, first, stop, pipe):
    pipe.send("ready")
    for k in range(first, stop):
        pipe.send(make(k))


def watched(make, first, stop, patience):
    """Yield each k with the `Outcome` of `make(k)`, which may take `patience` seconds."""
    context = multiprocessing.get_context("spawn")
    while first < stop:
        ours, theirs = context.Pipe(duplex=False)
        child = context.Process(target=_work, args=(make, first, stop, theirs), daemon=True)
        child.start()
        theirs.close()
        # Imports are no part of the first call's time.
        ours.recv()
        try:
            while first < stop and ours.poll(patience):
                yield first, ours.recv()
                first += 1
            if first == stop:
                child.join(patience)
                return
            failure = Outcome(kind="hang", detail=f"no answer in {patience} s")
        except EOFError:
            child.join()
            failure = Outcome(kind="crash", detail=f"exit code {child.exitcode}")
        finally:
            child.kill()
            child.join()
            ours.close()
        yield first, failure
        first += 1
