"""The command, on tables that are written to the working folder."""

import contextlib
import io
import runpy
import sys
from functools import partial
from typing import NamedTuple
from unittest import mock

import numpy as np
import pandas as pd

from .inputs import (
    EFFORT,
    Cases,
    uniform,
)


class Printed(NamedTuple):
    status: object
    out: str
    err: str


def write_tables() -> None:
    frame = pd.DataFrame(uniform(30).round(4), columns=["x", "y"])
    frame.to_csv("plain.csv", index=False)
    frame[:4].to_csv("few.csv", index=False)
    frame.assign(y=frame.y * 200).to_csv("swapped.csv", index=False)
    frame.assign(y=frame.y.where(frame.index != 4)).to_csv("gap.csv", index=False)
    frame.assign(
        people=np.arange(30), debt=np.arange(30) - 3, none=0, built=np.arange(30) < 2
    ).to_csv("rich.csv", index=False)


def command(line: str) -> Printed:
    out, err, status = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO(), None
    with (
        mock.patch.object(sys, "argv", ["coverdesign", *line.split()]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            runpy.run_module("coverdesign", run_name="__main__")
        except SystemExit as stop:
            status = stop.code
    out.seek(0)
    return Printed(status, out.read(), err.getvalue())


def commands() -> Cases:
    search = f"--seed 1 --effort {EFFORT}"
    rich = "rich.csv --columns x,y"
    for options in (
        "plain.csv -n 4",
        "plain.csv -n 4 --criterion spread:-4,-2 --metric minkowski:3 --method swap",
        "plain.csv -n 4 --criterion maximin --method greedy --scale range",
        "plain.csv -n 2 --targets few.csv",
        f"{rich} -n 4 --weights people --fixed built",
        "gap.csv -n 4 --drop-missing",
        "gap.csv -n 4",
        "absent.csv -n 4",
        "plain.csv -n 0",
        "plain.csv -n 31",
        "plain.csv -n 4 --columns x,z",
        "plain.csv -n 4 --criterion nearest",
        "plain.csv -n 4 --criterion coverage:1,1",
        "plain.csv -n 4 --criterion projection",
        "plain.csv -n 4 --criterion projection:0.5 --metric manhattan",
        "plain.csv -n 4 --criterion maximin --targets few.csv",
        "plain.csv -n 4 --metric taxi",
        "plain.csv -n 4 --metric minkowski:0",
        "plain.csv -n 4 --metric great_circle --scale range",
        "plain.csv -n 4 --metric great_circle --columns x",
        "plain.csv -n 4 --metric great_circle --targets swapped.csv",
        "plain.csv -n 4 --effort 0",
        "plain.csv -n 4 --effort inf",
        "plain.csv -n 4 --time-limit 0",
        "swapped.csv -n 4 --metric great_circle",
        f"{rich} -n 29 --fixed built",
        f"{rich} -n 4 --weights debt",
        f"{rich} -n 4 --weights none",
        f"{rich} -n 4 --weights people --fixed built --criterion maximin",
        f"{rich} -n 30 --weights people --criterion maximin",
    ):
        yield f"select {options}", partial(command, f"select {search} {options}")
    for line in (
        "score plain.csv --rows 1,5,9",
        "score plain.csv few.csv --criterion minimax",
        "score plain.csv --rows 1,31",
        "score plain.csv --rows 2,2",
        "score plain.csv",
        f"lhs -n 6 --bounds 0:1,10:20 {search}",
        f"lhs -n 6 -d 2 --bounds 1:0 {search}",
        "lhs -n 6 -d 2 --seed 1 --effort 0",
        f"lhs -n 6 {search}",
    ):
        yield line, partial(command, line)
