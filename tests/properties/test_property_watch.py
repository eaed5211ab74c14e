"""The command survives the crashes and hangs that it looks for."""

import os
import threading

from .watch import Outcome, watched


def _crash(k):
    return os._exit(3) if k == 1 else Outcome()


def _hang(k):
    threading.Event().wait()


def test_a_run_goes_on_after_a_crash():
    assert [outcome.kind for _, outcome in watched(_crash, 0, 3, None)] == [None, "crash", None]


def test_a_hang_is_cut_short():
    assert [(k, outcome.kind) for k, outcome in watched(_hang, 5, 6, 0.01)] == [(5, "hang")]
