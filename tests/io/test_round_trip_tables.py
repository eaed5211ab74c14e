"""Tables that R, pandas and openpyxl save are read back the same, or refused for a true cause.

Some options make a writer lose the table: a delimiter in a cell without quotes, or an empty cell
between spaces. Such a file may also be read with a note on its fault, or be another, sound table.

For many more, run `python tests/io/test_round_trip_tables.py COUNT [FIRST_SEED]`.
"""

import csv
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from coverdesign.io._notes import notes_to
from coverdesign.io._reading import read_sheet
from coverdesign.io._table.sheet import Hints

PLAIN = ["oak", "ash", "elm", "Tábor", "Zürich", "S01", "x2", "it's"]
AWKWARD = [
    *("Birch Hill", "a, b", "c;d", "e|f", "tab\there", "two\nlines", 'say "hi" now', '5"'),
    *("#7", "# note", "C:\\data", "007", "東京", "12 km", "1,5 m", "50%"),
]
PLACES = [("lon", "lat"), ("x", "y"), ("Longitude", "Latitude"), ("slope", "ndvi")]
NUMBERS = ["depth", "pH", "elev (m)", "Mach number", "count"]
TEXTS = ["site", "land use", "remark"]


@dataclass
class Case:
    seed: int
    columns: dict
    row_names: list | None
    writer: str
    options: dict

    @property
    def texts(self):
        cells = [*self.columns, *(self.row_names or [])]
        return cells + [c for k in TEXTS for c in self.columns.get(k, []) if c is not None]


def generate(seed, writers):
    rng = random.Random(seed)
    size, gaps = rng.choice([2, 3, 4, 6, 12, 40]), rng.choice([0, 0, 0.1, 0.3])
    words = PLAIN + rng.sample(AWKWARD, rng.choice([0, 2, 6]))

    def numbers(low, high, digits):
        return [round(rng.uniform(low, high), digits) for _ in range(size)]

    across, up = rng.choice(PLACES)
    columns = {across: numbers(-170, 170, rng.choice([1, 3, 5])), up: numbers(-80, 80, 4)}
    for name in rng.sample(NUMBERS, rng.randrange(4)):
        columns[name] = numbers(*rng.choice([(0, 9, 0), (0, 900, 3), (0, 1e-4, 7), (0, 1e6, 0)]))
    for name in rng.sample(TEXTS, rng.randrange(3)):
        columns[name] = rng.choices(words, k=size)
    columns = {name: columns[name] for name in rng.sample(list(columns), len(columns))}
    # One row stays whole, since an empty column or table has nothing to compare.
    whole, repeat = rng.randrange(size), rng.random() < 0.3
    for cells in columns.values():
        cells[:] = [None if k != whole and rng.random() < gaps else c for k, c in enumerate(cells)]
        if repeat:
            cells[whole - 1] = cells[whole]
    counted = [str(k + 1) for k in range(size)]
    drawn = [str(k) for k in rng.sample(range(1, 999), size)]
    row_names = rng.choice([None, None, counted, drawn, [f"p{k}" for k in drawn]])
    writer = rng.choice(writers)
    sep = {"write.csv": ",", "write.csv2": ";"}.get(writer) or rng.choice(",;\t| ")
    options = {
        "sep": sep,
        "dec": "," if writer == "write.csv2" or (sep in ";\t" and rng.random() < 0.3) else ".",
        "na": rng.choice(["NA", "NA", ""]),
        "quote": rng.random() < 0.7,
        "eol": rng.choice(["\n", "\r\n"]),
        "qmethod": rng.choice(["escape", "double"]),
        "corner": rng.random() < 0.4,
        "encoding": rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]),
        "offset": rng.choice([0, 0, 2]),
    }
    return Case(seed, columns, row_names, writer, options)


def in_r(value):
    if isinstance(value, list):
        return f"c({', '.join(map(in_r, value))})"
    if isinstance(value, str):
        return (
            '"'
            + "".join(c if c.isalnum() and c.isascii() else f"\\u{ord(c):04x}" for c in value)
            + '"'
        )
    return {"None": "NA", "True": "TRUE", "False": "FALSE"}.get(repr(value), repr(value))


def r_call(case, path):
    columns = ", ".join(f"`{name}` = {in_r(cells)}" for name, cells in case.columns.items())
    names = in_r(case.row_names) if case.row_names else "NULL"
    keys = ["na", "quote", "eol"] + ["sep", "dec", "qmethod"] * (case.writer == "write.table")
    given = [f"{key} = {in_r(case.options[key])}" for key in keys]
    if case.writer == "write.table" and case.row_names and case.options["corner"]:
        given.append("col.names = NA")
    return (
        f"{case.writer}(data.frame({columns}, row.names = {names}, check.names = FALSE), "
        f"{in_r(path.name)}, row.names = {in_r(bool(case.row_names))}, {', '.join(given)})"
    )


def save(case, path):
    frame, options = pd.DataFrame(case.columns, index=case.row_names), case.options
    index, offset = bool(case.row_names), options["offset"]
    if case.writer == "to_csv":
        frame.to_csv(
            path,
            index=index,
            index_label=None if options["corner"] else False,
            sep=options["sep"],
            decimal=options["dec"],
            na_rep=options["na"],
            quoting=csv.QUOTE_NONNUMERIC if options["quote"] else csv.QUOTE_MINIMAL,
            lineterminator=options["eol"],
            encoding=options["encoding"],
        )
    elif case.writer == "to_parquet":
        frame.to_parquet(path, index=index)
    elif case.writer == "to_excel":
        with path.open("wb") as file:
            frame.to_excel(
                file,
                index=index,
                startrow=offset,
                startcol=offset,
                na_rep=options["na"],
                engine="openpyxl",
            )
    else:
        book = openpyxl.Workbook()
        for row in [["Survey of the plots"], []][:offset]:
            book.active.append(row)
        book.active.append([None] * index + list(case.columns))
        for k, row in enumerate(zip(*case.columns.values(), strict=True)):
            book.active.append([*(case.row_names or [])[k : k + 1], *row])
        book.save(path)


def is_garbled(case):
    """Whether R, told not to quote, wrote a delimiter or a line break inside a cell."""
    is_bare = case.writer.startswith("write.") and not case.options["quote"]
    return is_bare and any(case.options["sep"] in text or "\n" in text for text in case.texts)


def loses_gaps(case):
    """Whether a gap was written as nothing, between spaces."""
    is_text = case.writer in ("write.table", "to_csv")
    has_gaps = any(None in cells for cells in case.columns.values())
    return is_text and has_gaps and case.options["sep"] == " " and not case.options["na"]


def is_another_table(case, path):
    """Whether a garbled file has names and cells that agree in number all the same."""
    sep, encoding = case.options["sep"], case.options["encoding"]
    lines = path.read_text(encoding if case.writer == "to_csv" else "utf-8").splitlines()
    rows = csv.reader(
        (line.strip(" ") for line in lines), delimiter=sep, skipinitialspace=sep == " "
    )
    names, *cells = map(len, filter(None, rows))
    return {*cells} in ({names}, {names + 1})


def true_causes(case):
    """What is really wrong with the file, as told from how it was written."""
    options, causes = case.options, []
    if case.writer in ("to_parquet", "to_excel", "openpyxl"):
        return causes
    is_bare = case.writer != "to_csv" and not options["quote"]
    if is_garbled(case):
        causes.append(r"\d+ cells in line")
        pieces = (text.split(options["sep"]) for text in case.texts if options["sep"] in text)
        causes += [re.escape(f"has {piece!r} in line") for some in pieces for piece in some]
    if is_bare and any('"' in text for text in case.texts):
        causes.append("is a quote left open")
    if loses_gaps(case):
        causes.append(r"\d+ cells in line")
    return causes


def is_same(case, sheet):
    """Rows with nothing in them are passed over, and so are the spaces around a cell."""
    expected = dict(case.columns)
    if case.row_names:
        is_last = case.writer == "to_parquet"
        expected = (
            expected | {"__index_level_0__": case.row_names}
            if is_last
            else {"": case.row_names} | expected
        )
    if sheet.names != list(expected):
        return False
    found = [
        sheet.numbers(k).tolist()
        if name in case.columns and name not in TEXTS
        else [text.replace("\r\n", "\n") for text in sheet.texts(k)]
        for k, name in enumerate(expected)
    ]
    found = [[None if c != c or c in ("", "NA") else c for c in cells] for cells in found]

    def rows(columns):
        return [row for row in zip(*columns, strict=True) if any(c is not None for c in row)]

    return rows(found) == rows(expected.values())


def judge(case, path):
    said = []
    try:
        with notes_to(said.append):
            sheet = read_sheet(str(path), Hints())
            if is_same(case, sheet):
                return "same", ""
        if is_garbled(case) or loses_gaps(case):
            if is_another_table(case, path):
                return "another table", ""
            if re.search(
                "line break without quotes|for the end of the table|fixed widths", " ".join(said)
            ):
                return "noted", ""
    except ValueError as error:
        causes = true_causes(case)
        # 1,234 alone may be either, whatever the writer meant.
        doubt = re.search(
            r"has '(-?[1-9]\d{0,2}[.,]\d{3})' in .* decimals or thousands", str(error)
        )
        if any(re.search(cause, str(error)) for cause in causes) or (
            doubt
            and case.options["dec"] == ","
            and doubt[1].encode() in path.read_bytes().replace(b"\0", b"")
        ):
            return "refused", ""
        if is_garbled(case) and "line break without quotes" in " ".join(said):
            return "noted", ""
        said.append(str(error))
    return "wrong", f"seed {case.seed}, {case.writer}: {path.read_bytes()[:200]!r}\n{said}"


def round_trip(seeds, writers, folder):
    cases = [generate(seed, writers) for seed in seeds]
    paths = [folder / f"{case.seed}.table" for case in cases]
    calls = []
    for case, path in zip(cases, paths, strict=True):
        if case.writer.startswith("write."):
            calls.append(r_call(case, path))
        else:
            save(case, path)
    if calls:
        locale = 'invisible(Sys.setlocale("LC_CTYPE", "C.UTF-8"))'
        (folder / "write.R").write_text("\n".join([locale, *calls]))
        subprocess.run(["Rscript", "--vanilla", "write.R"], cwd=folder, check=True)
    return [judge(case, path) for case, path in zip(cases, paths, strict=True)]


R_WRITERS = ["write.table"] * 4 + ["write.csv", "write.csv2"]
PYTHON_WRITERS = ["to_csv"] * 6 + ["to_excel", "to_parquet", "openpyxl"]


@pytest.mark.parametrize(
    "writers",
    [pytest.param(R_WRITERS, marks=pytest.mark.live_r), PYTHON_WRITERS],
    ids=["R", "Python"],
)
def test_a_saved_table_is_read_the_same_or_refused_for_a_true_cause(writers, tmp_path):
    verdicts = round_trip(range(300), writers, tmp_path)
    assert [story for verdict, story in verdicts if verdict == "wrong"] == []
    assert sum(verdict == "same" for verdict, _ in verdicts) > 250


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    counts = Counter()
    for start in range(first, first + count, 1000):
        with tempfile.TemporaryDirectory() as folder:
            seeds = range(start, min(start + 1000, first + count))
            for verdict, story in round_trip(seeds, R_WRITERS * 2 + PYTHON_WRITERS, Path(folder)):
                counts[verdict] += 1
                if story:
                    print(story, flush=True)
        print(dict(counts), flush=True)
    sys.exit(bool(counts["wrong"]))
