"""Running the command inside the test's process, in a folder of its own."""

import io
from dataclasses import dataclass

import pandas as pd
import pytest
from coverdesign._cli import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def table(self):
        assert self.status == 0, self.err
        return pd.read_csv(io.StringIO(self.out), dtype=str, keep_default_na=False)

    def assert_refused(self, *words):
        complaint = self.err[self.err.index("coverdesign: ") :]
        assert self.status != 0
        assert not self.out
        assert len(complaint.splitlines()) <= 2
        for word in words:
            assert word in complaint


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(line, *more):
        try:
            status = main([*line.split(), *more])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return call
