"""Files as people save them give the clean file's result, or name what is wrong."""

import csv
import io
import zipfile
from pathlib import Path

import coverdesign as cd
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import uniform

POINTS = (uniform(30) * 4000 - 1000).round(2)
SITES = pd.DataFrame(
    {"id": [f"{k:03}" for k in range(30)], "x": POINTS[:, 0], "y": POINTS[:, 1], "town": "Tábor"}
)
CHOSEN = SITES.id[cd.select(POINTS, 4, seed=1).best_id].tolist()
CLEAN = SITES.to_csv(index=False)
R_ROWS = SITES.set_axis([str(k + 1) for k in range(30)])
R_STYLE = {"quoting": csv.QUOTE_NONNUMERIC}


def workbook(*, title=False):
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="openpyxl") as book:
        if title:
            pd.DataFrame({"About": ["a survey"]}).to_excel(book, sheet_name="cover", index=False)
        SITES.to_excel(book, sheet_name="data", index=False, startrow=3 * title, startcol=title * 1)
        if title:
            book.sheets["data"]["A1"] = "Sites"
    return content.getvalue()


def grouped(form):
    return SITES.assign(x=SITES.x.map(form), y=SITES.y.map(form))


FORMS = {
    "clean": CLEAN,
    "tabs": SITES.to_csv(index=False, sep="\t"),
    "write.csv": R_ROWS.to_csv(**R_STYLE),
    "write.table": R_ROWS.to_csv(sep=" ", index_label=False, **R_STYLE),
    "read and written by R": R_ROWS.to_csv(index_label="X"),
    "aligned": SITES.to_string(index=False),
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": SITES.to_csv(index=False, sep="\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "decimal commas": SITES.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": SITES.to_csv(index=False, decimal=","),
    "declared": "sep=;\n" + SITES.to_csv(index=False, sep=";"),
    "thousands": grouped("{:,.2f}".format).to_csv(index=False),
    "title": "Soil survey, 2020\n\n" + CLEAN,
    "padded title": "Soil survey,,,\n,,,\n" + CLEAN,
    "comments": "# one, two, three, four, five\n" + CLEAN,
    "total": CLEAN + "Total,5.5,6.5,\n",
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "trailing commas": CLEAN.replace("r\n", "r,\n"),
    "names": CLEAN.replace("id,x,y", "id, X , Y "),
    "xlsx": workbook(),
    "xlsx with a cover": workbook(title=True),
    "Parquet": SITES.to_parquet(),
}


def save(content, name="sites"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("columns", ["", "--columns x,y"])
def test_each_form_gives_the_clean_result(run, form, columns):
    save(FORMS[form])
    table = run(f"select sites -n 4 --seed 1 {columns}").table
    assert table.id.tolist() == CHOSEN
    assert set(table.town) == {"Tábor"}


@pytest.mark.parametrize("title", ["", "Sites\n"])
def test_without_a_header_no_row_is_lost(run, title):
    save(title + SITES.to_csv(index=False, header=False))
    outcome = run("select sites -n 30")
    assert sorted(outcome.out.splitlines()) == CLEAN.splitlines()[1:]
    assert "Columns: column 2, column 3\n" in outcome.err


def test_pandas_numbered_header_is_no_point(run):
    save(pd.DataFrame(uniform(9)).to_csv(index=False))
    assert "of 9 candidates" in run("select sites -n 2").err


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", ["empty"]),
        ("x,y\n", ["no rows"]),
        ("x,y\n1,2\n\n3,\n5,6\n", ["line 4", "'y'", "--drop-missing"]),
        ('x,y,z\n1,2,"a\nb"\n3,NA,c\n5,6,d\n', ["line 4", "missing"]),
        ("x,y\n1,oops\n3,4\n5,6\n7,8\n", ["'oops'", "line 2"]),
        ("x,y\n1,2\n3,1e999\n", ["line 3", "finite"]),
        ("x,y\n1,2\n3,1_0\n5,6\n", ["'1_0'", "line 3"]),
        ("x,y\n1,2\n3,4,5\n6,7\n8,9\n", ["line 3", "3 cells"]),
        ('x,y\n1,2\n3,"4\n5,6\n', ["line 3", "quote"]),
        ('x,y\n"1,234",2\n"3,456",4\n', ["'1,234'", "--decimal"]),
        ("x;y\n1,5;2\n2.5;3\n", ["line 2", "decimal mark"]),
        ("x\n1,5\n2,5\n3,25\n", ["--decimal"]),
        ("x,y,name\n1,2,Москва\n".encode("cp1251"), ["line 2", "--encoding"]),
        ("x,y,x\n1.5,2,3.5\n4,5,6\n", ["several", "--columns"]),
        ("a,b\nu,v\nw,z\n", ["--columns"]),
        (workbook()[:900], ["damaged"]),
        (SITES.to_parquet()[:900], ["damaged"]),
        (b"\x7fELF\2\1\1\0" + bytes(range(256)), ["not a text file"]),
        ('{"type": "Polygon"', ["JSON"]),
        ('{"a": 1}', ["GeoJSON"]),
        ("1," * 20_000, ["limit is 16,384"]),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, list) else "",
)
def test_a_faulty_file_is_refused_with_its_cause(run, content, words):
    save(content)
    run("select sites -n 1").assert_refused(*words)


def test_options_settle_what_is_in_doubt(run):
    save('x,y\n"1,234",2\n"3,456",2\n')
    for mark, distance in ((".", "2222"), (",", "2.222")):
        assert distance in run(f"select sites -n 1 --criterion minimax --decimal {mark}").err
    save("x,y,name\n1,2,Москва\n".encode("cp1251"))
    assert run("select sites -n 1 --encoding cp1251").table.name[0] == "Москва"
    save("x\n1,5\n2,5\n3,25\n")
    assert run("select sites -n 1 --decimal ,").table.x[0] == "2,5"


def test_drop_missing_keeps_rows_and_lines_together(run):
    save("id,x,y\na,,1\nb,0,0\nc,1,NA\nd,5,0\ne,10,0\n")
    outcome = run("select sites -n 1 --drop-missing")
    assert outcome.table.id.tolist() == ["d"]
    assert "left out 2" in outcome.err
    save("lon,lat\n1,\n0,0\n3,95\n")
    run("select sites -n 1 --drop-missing --metric great_circle").assert_refused("line 4", "95")


def test_a_zero_padded_format_is_kept(run):
    book = openpyxl.Workbook()
    for row in (["id", "x", "y"], [7, 0.5, 1.5]):
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.save("sites.xlsx")
    assert run("select sites.xlsx -n 1").table.id[0] == "007"


def test_files_past_the_limit_are_refused_unread(run, monkeypatch):
    with open("huge.csv", "wb") as file:
        file.truncate(2_000_000_001)
    run("select huge.csv -n 1").assert_refused("limit")
    monkeypatch.setattr("coverdesign.io._table.limits.MOST_BYTES", 100_000)
    with zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 200_000)
    run("select bomb.xlsx -n 1").assert_refused("limit")


def test_any_text_gives_a_design_or_a_plain_message(run):
    pieces = [*'0123,;.\t "\n\r-ex', "x,y\n", "1.5,2\n", "NA", "#", "\\", "sep=", "é"]

    @settings(max_examples=300, derandomize=True, deadline=None)
    @given(st.lists(st.sampled_from(pieces), max_size=25))
    def check(parts):
        save("".join(parts))
        outcome = run("select sites -n 1 --seed 1")
        if outcome.status:
            outcome.assert_refused()
            assert "sites" in outcome.err.splitlines()[-1]
        else:
            assert outcome.out

    check()


@pytest.mark.parametrize("first", ["site_id", "", "Unnamed: 0", "anything"])
def test_an_id_is_never_a_coordinate_unnoticed(run, first):
    ids = np.arange(1, 31) * (1 if first == "anything" else 37) % 1009
    save(pd.DataFrame({first: ids, "a": POINTS[:, 0], "b": POINTS[:, 1]}).to_csv(index=False))
    outcome = run("select sites -n 3")
    assert "Columns: a, b\n" in outcome.err
    assert "left out as ids" in outcome.err
