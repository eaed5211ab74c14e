"""Far targets, phases, importance and backups from the command line."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from oracle import haversine, uniform
from scipy.spatial.distance import cdist, pdist

PLACES = (uniform(120) * 100).round(3)
SITES = pd.DataFrame(np.c_[PLACES, uniform(120, seed=1).round(4) * [1, 30]], columns=[*"xyab"])
SITES = SITES.assign(
    use=["forest", "crop", "crop"] * 40,
    people=np.arange(120) % 7 + 1,
    old=[0] * 117 + [1] * 3,
    west=(PLACES[:, 0] < 30).astype(int),
)
# Off the candidates, on one, off them, and twice in one place.
OLD = pd.DataFrame([[5.5, 5.5], PLACES[40], [90.5, 50.5], [90.5, 50.5]], columns=[*"xy"])
OLD = OLD.assign(name=[*"pqrs"])
TOTAL = "--criterion total_distance"
MATRIX = (
    "town,north,south,east,people\nAsh,10,35,20,2\nElm,25,20,9,9\nOak,40,15,30,4\nYew,5,9,8,1\n"
)


@pytest.fixture(autouse=True)
def _files(run, tmp_path):
    SITES.to_csv("sites.csv", index=False)
    OLD.to_csv("old.csv", index=False)
    (tmp_path / "m.csv").write_text(MATRIX)


def points(table, columns="xy"):
    return table[[*columns]].to_numpy(float)


def line(done, name):
    return next(text for text in done.err.splitlines() if text.startswith(name))


def assert_ranked(table, between, weights=1):
    """`between` has the distances from the targets to the table's rows."""

    def total(kept):
        return (weights * between[:, kept].min(axis=1)).sum()

    left = list(range(len(table)))
    without = [total([k for k in left if k != gone]) for gone in left]
    assert table.without.astype(float).tolist() == pytest.approx(without)
    assert sorted(table.order.astype(int)) == [k + 1 for k in left]
    for gone in np.argsort(table.order.astype(int).to_numpy())[:-1]:
        least = min(total([k for k in left if k != other]) for other in left)
        left.remove(gone)
        assert float(table.remaining.iloc[gone]) == pytest.approx(total(left))
        assert total(left) == pytest.approx(least)


def test_the_default_serves_a_far_target_and_names_its_line(run, tmp_path):
    targets = pd.concat([SITES[:9], pd.DataFrame({"x": [None, 300], "y": [1, 50]}), SITES[9:]])
    targets[[*"xy"]].to_csv("homes.csv", index=False)
    ask = "select sites.csv -n 8 --targets homes.csv --drop-missing --seed 1"
    default, named = run(ask), run(f"{ask} --criterion coverage")
    least = cdist([[300, 50]], PLACES).min()
    for done in (default, named):
        where = f"line 12 of homes.csv ({least:.3g} away)"
        assert where in line(done, "Far: 1 target")
        assert where in line(done, "Note: 1 target is far")
    assert "beyond each target's least" in line(default, "Criterion")
    assert "give --criterion coverage" in default.err
    assert "beyond" not in line(named, "Criterion")
    assert "leave out --criterion" in named.err
    ours, theirs = (cdist(PLACES, points(one.table)).min(1).mean() for one in (default, named))
    assert ours < 0.8 * theirs


def test_far_candidates_are_named_in_their_own_file(run):
    done = run("select sites.csv -n 8 --eligible west --seed 1")
    farthest = cdist(PLACES, PLACES[SITES.west == 1]).min(axis=1).argmax()
    assert f"targets: line {farthest + 2} of sites.csv" in line(done, "Far")
    assert not re.search(r"\brow \d|criterion=", done.err)


def test_without_far_targets_the_default_is_coverage(run):
    ask = "select sites.csv -n 5 --seed 1"
    default, named = run(ask), run(f"{ask} --criterion coverage")
    assert (default.out, default.err) == (named.out, named.err)


def test_phases(run):
    ask = f"select sites.csv {TOTAL} --existing old.csv --seed 1"
    table = run(f"{ask} -n 9 --phases 2,5 --backups 1").table
    assert table.phase.tolist() == [*"112223333", *"0000", *[""] * 9]
    for size in (2, 5):
        ours, alone = (
            cdist(PLACES, np.vstack([points(one[:size]), points(OLD)])).min(axis=1).sum()
            for one in (table, run(f"{ask} -n {size}").table)
        )
        assert ours <= 1.08 * alone
    assert run("select sites.csv -n 3 --phases 1,3").table.phase.tolist() == [*"122"]


@pytest.mark.parametrize(
    "more",
    [
        "",
        "--fixed old",
        "--existing old.csv",
        "--existing old.csv --fixed old --quotas use:1- --separation 5 --phases 2 --backups 1",
    ],
)
def test_importance_of_a_new_design(run, more):
    table = run(f"select sites.csv -n 4 {TOTAL} --weights people --importance {more}").table
    assert set(table.order[table.role == "backup"]) <= {""}
    table = table[table.role != "backup"]
    assert_ranked(table, cdist(PLACES, points(table)), SITES.people)


@pytest.mark.parametrize(
    ("design", "count"),
    [
        ("old.csv", 4),
        ("--existing old.csv", 4),
        ("old.csv --existing old.csv", 4),
        ("--rows 9,2,119 --fixed old", 5),
        ("old.csv --fixed old", 7),
        ("--rows 9,2 --fixed old --existing old.csv", 9),
        ("two.csv --fixed old --existing old.csv", 8),
    ],
)
def test_importance_of_a_given_design(run, design, count):
    SITES.iloc[[7, 40]].to_csv("two.csv", index=False)
    done = run(f"score sites.csv {design} {TOTAL} --importance")
    assert len(done.table) == count
    assert "minimax" in done.err
    assert_ranked(done.table, cdist(PLACES, points(done.table)))


def test_a_ranked_network_keeps_its_own_columns(run):
    done = run(f"score sites.csv old.csv {TOTAL} --importance -o ranked.csv")
    assert done.out == run(f"score sites.csv old.csv {TOTAL}").out
    ranked = pd.read_csv("ranked.csv")
    assert list(ranked) == [*OLD, "without", "order", "remaining"]
    assert ranked[list(OLD)].equals(OLD)


def test_importance_among_travel_times(run):
    times = pd.read_csv(io.StringIO(MATRIX))
    ask = f"m.csv --metric precomputed --weights people {TOTAL} --importance"
    for command in (f"select {ask} -n 2 --fixed east --phases 1", f"score {ask} --rows 3,1,2"):
        table = run(command).table
        assert_ranked(table, times[table.site].to_numpy(), times.people)


def test_greedy_orders_every_row(run):
    SITES[:12].to_csv("few.csv", index=False)
    chosen = points(run(f"select few.csv -n 12 {TOTAL} --method greedy").table)
    for k in range(12):
        totals = [cdist(chosen, [*chosen[:k], one]).min(axis=1).sum() for one in chosen[k:]]
        assert totals[0] == pytest.approx(min(totals))


@pytest.mark.parametrize("kind", ["xlsx", "geojson", "gpkg", "parquet", "shp", "zip", "kml", "gpx"])
def test_every_format_holds_the_new_columns(run, kind):
    geopandas = pytest.importorskip("geopandas")
    (SITES[[*"xy"]] / 10).set_axis(["lon", "lat"], axis=1).to_csv("globe.csv", index=False)
    more = f"--phases 2 --importance --backups 1 -o out.{kind} --also out.csv"
    assert run(f"select globe.csv -n 4 --seed 1 {more}").status == 0
    assert run(f"score globe.csv out.csv --importance -o again.{kind}").status == 0
    expected = pd.read_csv("out.csv")
    read = {"xlsx": pd.read_excel, "parquet": pd.read_parquet}.get(kind, geopandas.read_file)
    found = read(f"out.{kind}", **({"layer": "waypoints"} if kind == "gpx" else {}))
    if kind == "gpx":
        assert f"phase: 1; without: {expected.without[0]:.3f}"[:-1] in found.desc[0]
    elif kind != "kml":
        for name in ("phase", "without", "order"):
            assert found[name][:4].astype(float).tolist() == pytest.approx(expected[name][:4])
    assert (
        run(f"score globe.csv again.{kind}").out.split()[:3]
        == (run("score globe.csv out.csv").out.split()[:3])
    )


@pytest.mark.parametrize("more", ["", "--columns a,b --scale range", "--separation 20km"])
def test_backups_lie_apart_on_the_ground(run, more):
    globe = SITES.assign(x=SITES.x / 25, y=SITES.y / 30 + 50).rename(
        columns={"x": "lon", "y": "lat"}
    )
    globe.to_csv("globe.csv", index=False)
    globe[:2].assign(lon=[0.5, 0.7], a=[0.1, 0.2]).to_csv("had.csv", index=False)
    ask = f"select globe.csv -n 6 --existing had.csv --backups 3 --seed 1 {more}"
    plain, table = run(ask).table, run(f"{ask} --backups-apart 90000m --distinct-backups").table
    assert table[:8].equals(plain[:8])

    def gaps(spare):
        places = globe[["lon", "lat"]].to_numpy()
        ends = (places[spare[name].astype(int) - 1] for name in ("row", "backup_for"))
        return haversine(*ends, 6378.388).diagonal()

    assert gaps(table[8:]).min() >= 90 > gaps(plain[8:]).min()
    assert table.row[8:].nunique() == 18


def test_backups_lie_apart_on_named_columns_or_in_a_matrix(run):
    ask = "-n 3 --backups 1 --backups-apart 12"
    table = run(f"select sites.csv {ask} --separation-on b").table
    assert (abs(points(table[:3], "b") - points(table[3:], "b")) >= 12).all()
    between = cdist(PLACES[:30], PLACES[:30])
    np.savetxt("square.csv", between, delimiter=",")
    rows = run(f"select square.csv --metric precomputed {ask}").table.row.astype(int) - 1
    assert (between[rows[:3], rows[3:]] >= 12).all()


def test_a_quota_says_that_it_takes_its_column_out_of_a_mixed_distance(run):
    ask = "select sites.csv -n 4 --metric mixed:1 --scale range --quotas use"
    assert "--quotas takes 'use' out of the mixed distance" in run(ask).err
    assert "--quotas takes" not in run(f"{ask} --columns a,use").err


def test_a_design_is_rated_or_extended_with_a_word_on_its_scale(run):
    run("select sites.csv -n 4 --columns a,b --scale range -o first.csv")
    for ask in ("score sites.csv first.csv", "select sites.csv -n 2 --existing first.csv"):
        assert "first.csv was made with --scale" in run(f"{ask} --columns a,b").err
        for settled in ("--columns a,b --scale range", "--columns a,b --scale none", ""):
            assert "made with --scale" not in run(f"{ask} {settled}").err


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        ("select sites.csv -n 5 --phases 3,2", ["--phases", "rising"]),
        ("select sites.csv -n 5 --phases 6", ["--phases", "-n 5"]),
        ("select sites.csv --radius 30 --phases 2", ["--phases needs -n"]),
        ("select sites.csv -n 5 --backups-apart 3", ["--backups-apart needs --backups"]),
        ("thin sites.csv --distance 9 --distinct-backups", ["--distinct-backups needs --backups"]),
        ("select m.csv --metric precomputed -n 1 --backups 1 --backups-apart 3", ["square"]),
        ("score sites.csv old.csv -o out.csv", ["--importance"]),
        ("score sites.csv old.csv --importance -o old.csv", ["old.csv"]),
    ],
)
def test_refusals(run, ask, words):
    run(ask).assert_refused(*words)


def figures(design):
    """Of the distances, each repeated as often as its weight says."""
    nearest = np.repeat(cdist(PLACES, design).min(axis=1), SITES.people)
    p95 = np.quantile(nearest, 0.95, method="averaged_inverted_cdf")
    return [nearest.mean(), np.median(nearest), p95, nearest.max()]


@pytest.mark.parametrize("held", ["--existing old.csv", "--fixed old"])
def test_what_a_funder_asks(run, held):
    ask = f"--weights people {held} --budget b:40 --quotas use:1-"
    chosen = run(f"select sites.csv -n 5 {ask} --seed 1 -o out.csv")
    table = pd.read_csv("out.csv")
    table[:5][[*"xy"]].to_csv("bare.csv", index=False)
    expected = {"before": figures(points(table[5:])), "after": figures(points(table))}
    for when, values in expected.items():
        said = re.findall(r"[\d.]+(?=,|$)", line(chosen, f"{when.title()}: weighted"))
        assert list(map(float, said)) == pytest.approx(values, rel=1e-3)
    spent, counts = table.b[:5].sum(), table.use.value_counts()
    assert f"{spent:.10g} spent of 40" in chosen.err
    assert f"'crop': {counts['crop']}" in chosen.err
    rows = ",".join(str(k + 1) for k in cdist(points(table[:5]), PLACES).argmin(axis=1))
    for design in ("out.csv", "bare.csv", f"--rows {rows}"):
        done = run(f"score sites.csv {design} {ask}")
        found = dict(text.rsplit(maxsplit=1) for text in done.out.splitlines())
        for when, values in expected.items():
            said = [found[f"{when}_{name}"] for name in ("mean", "median", "p95", "max")]
            assert list(map(float, said)) == pytest.approx(values, rel=1e-5)
        assert float(found["spent"]) == pytest.approx(spent)
        assert {name: int(found[f"group {name!r}"]) for name in counts.index} == counts.to_dict()
        assert "--budget" not in done.err


def test_score_notes_a_broken_rule(run):
    done = run("score sites.csv --rows 1,2,3 --budget people:5 --quotas use:crop=1")
    assert "spends 6 of 'people'" in done.err
    assert "group 'crop', 2, is outside" in done.err
    run("score sites.csv old.csv --budget people").assert_refused("line 2 of old.csv", "'people'")


@pytest.mark.parametrize(
    ("ask", "marks"),
    [
        ("sites.csv -n 3 --existing kept.csv --plot-network net.csv", {"kept", "closed", "new"}),
        (
            "sites.csv -n 3 --existing kept.csv --plot-network net.csv --columns a,b --phases 1",
            {"kept", "closed", "phase 1", "phase 2"},
        ),
        ("net.csv -n 7 --targets sites.csv", {"kept", "closed"}),
        ("net.csv -n 2 --targets sites.csv --plot-network net.csv", {"kept", "closed"}),
        ("net.csv -n 7 --targets sites.csv --plot-network none", {"new"}),
    ],
)
def test_the_map_tells_kept_new_and_closed_sites_apart(run, tmp_path, ask, marks):
    pytest.importorskip("matplotlib")
    network = SITES[:10].assign(x=SITES.x[:10] + 0.5, a=SITES.a[:10] + 0.01)
    network.to_csv("net.csv", index=False)
    network[:6].to_csv("kept.csv", index=False)
    assert run(f"select {ask} --seed 1 --plot map.svg").status == 0
    drawn = re.findall(
        r"<!-- (kept|closed|new|fixed|phase \d) -->", (tmp_path / "map.svg").read_text()
    )
    assert set(drawn) == marks


def test_importance_by_the_least_gap(run):
    table = run(
        "score sites.csv --rows 5,9,2,70 --fixed old --criterion maximin --importance"
    ).table
    gaps = [pdist(np.delete(points(table), k, axis=0)).min() for k in range(7)]
    assert table.without.astype(float).tolist() == pytest.approx(gaps)


def test_rows_in_one_place_are_each_ranked(run):
    SITES.iloc[[0, 1, 2, 3, 1]].to_csv("twins.csv", index=False)
    for design in ("--rows 2,1,5", "twins.csv"):
        table = run(f"score twins.csv {design} {TOTAL} --importance").table
        assert_ranked(table, cdist(PLACES[[0, 1, 2, 3, 1]], points(table)))
