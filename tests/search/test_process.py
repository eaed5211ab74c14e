"""Living in a process: signals, threads, forks and memory.

A failure here may be a hang or an abort, so each scenario runs in an interpreter of its own.
"""

import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from searches import ALL_SEARCHES

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and fork"),
    pytest.mark.parametrize("name", ALL_SEARCHES),
]

SECONDS_UNTIL_HUNG = 120
PRELUDE = """
import os, signal, sys, threading
import numpy as np
import pytest
from oracle import uniform
from searches import ALL_SEARCHES, assert_same_search

search = ALL_SEARCHES[sys.argv[1]]

def threaded_job():
    return search(uniform(1000), 12, workers=2)

def endless_job(**options):
    search(uniform(50_000, 8), 200, nruns=5000, **options)
"""


def output_of(name, script):
    done = subprocess.run(
        [sys.executable, "-c", PRELUDE + textwrap.dedent(script), name],
        cwd=Path(__file__).parents[1] / "support",
        capture_output=True,
        text=True,
        timeout=SECONDS_UNTIL_HUNG,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_ctrl_c_from_another_thread_interrupts_and_leaves_the_process_usable(name):
    # The timer's Python thread can only fire if the search has let go of the GIL.
    script = """
        signal.signal(signal.SIGINT, signal.default_int_handler)
        before = threaded_job()
        for workers in (1, 2):
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                endless_job(workers=workers)
            except KeyboardInterrupt:
                print("interrupted")
            assert_same_search(threaded_job(), before)
    """
    assert output_of(name, script) == ["interrupted", "interrupted"]


def test_exit_does_not_wait_for_a_search_in_a_daemon_thread(name):
    script = """
        running = threading.Event()
        options = {"progress": lambda done: running.set()}
        threading.Thread(target=endless_job, kwargs=options, daemon=True).start()
        print(running.wait())
    """
    assert output_of(name, script) == ["True"]


def test_a_forked_child_can_search_after_its_parent_has(name):
    script = f"""
        before = threaded_job()
        if os.fork() == 0:
            signal.alarm({SECONDS_UNTIL_HUNG // 2})
            assert_same_search(threaded_job(), before)
            os._exit(0)
        print(os.waitstatus_to_exitcode(os.wait()[1]))
    """
    assert output_of(name, script) == ["0"]


def test_jobs_too_large_for_memory_are_refused(name):
    script = """
        import coverdesign as cd
        for job in (
            lambda: search(np.broadcast_to(0.0, (10**9, 10**4)), 5),
            lambda: search(uniform(50), 5, nruns=10**13),
            lambda: cd.rdist(np.arange(3e6)),
            lambda: cd.RRandom(1).runif(10**14),
        ):
            with pytest.raises(ValueError, match="GB of memory") as caught:
                job()
            print(isinstance(caught.value, MemoryError))
    """
    assert output_of(name, script) == ["True"] * 4
