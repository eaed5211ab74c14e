"""Reproduce the papers' tables and examples, and print our figures beside the published ones.

Takes about five minutes. Pictures go to the folder given.
"""

import argparse
import itertools
from pathlib import Path
from typing import Any

import coverdesign as cd
import numpy as np
import pandas as pd
from coverdesign import kriging
from harness import Table
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist
from scipy.special import expit
from scipy.stats import multivariate_normal

# Royle and Nychka's Table 1 for n = 5 to 20. For each grid: ACO over all candidates, ACO over the
# nearest, and API likewise.
TABLE_1 = """
 0.6  1.0 22.3 23.1  0.3  0.5 32.4 32.3  0.9  1.0 35.2 34.4
 0.8  1.1 19.2 19.0  0.7  0.8 31.4 32.4  0.6  0.8 35.0 34.1
 1.7  1.9 17.0 16.9  0.6  0.9 32.3 31.3  0.5  0.7 33.4 33.2
 1.0  1.3 15.6 15.6  1.5  2.0 32.2 31.7  1.0  1.1 34.6 34.4
 1.3  1.6 14.7 14.6  2.0  3.2 33.4 32.5  1.0  1.4 35.1 34.4
 0.9  1.0 13.6 13.6  1.7  2.1 31.3 29.3  0.9  1.1 34.1 32.9
 1.2  1.3 13.2 12.6  1.4  1.8 29.0 27.8  1.0  1.1 32.1 31.9
 2.2  2.3 12.8 12.7  1.3  1.9 27.6 26.1  0.9  1.2 31.5 32.6
 2.5  2.7 12.7 11.9  1.2  1.7 25.0 24.3  0.7  1.0 31.0 31.2
 1.5  1.7 11.7 11.7  1.2  1.7 24.6 23.1  1.0  1.2 31.4 31.2
 0.9  1.0 10.9 10.5  1.2  1.7 23.1 22.3  1.1  1.5 31.1 30.3
 0.9  1.0  9.9  9.7  1.2  1.6 21.3 21.8  1.2  1.5 31.5 29.8
 0.6  0.5  9.3  9.1  1.3  1.5 21.6 20.6  1.0  1.3 29.9 29.5
 0.6  nan  8.2  nan  1.6  1.6 19.9 20.3  1.0  1.4 29.6 29.5
 0.8  nan  7.9  nan  1.3  1.7 18.9 18.8  1.0  1.2 29.1 29.7
 1.2  nan  7.7  nan  1.2  1.6 18.4 18.2  1.1  1.3 29.7 29.5
"""
# Baik's Table 4.2, coarse grid, by (r, theta): AFV and MFV for n = 5, then for n = 7.
TABLE_4_2 = {
    (1, 1): (0.0028, 0.0556, 0.0042, 0.0781),
    (1, 0.75): (0.0033, 0.0504, 0.0049, 0.0809),
    (1, 0.25): (0.0067, -0.0175, 0.0010, 0.0038),
    (1, 0.1): (0.0020, -0.0016, 0.0039, -0.0029),
    (2, 1): (0.0012, -0.0058, 0.0016, 0.0108),
    (2, 0.75): (0.0019, -0.0040, 0.0026, 0.0158),
    (2, 0.25): (0.0073, -0.1200, 0.0123, -0.0110),
    (2, 0.1): (0.0192, -0.0891, 0.0253, -0.0567),
}
SQUARE = cd.quasi_random([(-3, 3)] * 2, 900)
FAMILIES = {"coverage": cd.TotalDistance(), "spread": cd.Spread(-np.inf, -1)}


def royle_nychka(_: Path) -> None:
    """Table 1: P=-5, Q=1 and 500 starts, with fields' early stop."""
    published = np.loadtxt(TABLE_1.splitlines()).reshape(16, 3, 4)
    headings = [
        f"N={side**2} {name}" for side in (5, 9, 17) for name in ("ACO", "ACO nn", "API", "API nn")
    ]
    table, gaps = Table({"n": 2} | dict.fromkeys(headings, 11)), []
    for n, row in enumerate(published, start=5):
        ours = np.empty((3, 4))
        for k, (side, nearest) in enumerate(((5, 8), (9, 24), (17, 80))):
            for column, nn in enumerate((False, nearest)):
                out = cd.cover_design(cd.grid([(0, 4)] * 2, side), n, -5, 1, 500, nn=nn, seed=n)
                ours[k, column::2] = cd.assess(out)["design"][["aco", "api"]]
        table.row(n, *(f"{a:.1f} ({b:.1f})" for a, b in zip(ours.flat, row.flat, strict=True)))
        gaps.append(np.abs(ours - row).reshape(3, 2, 2))
    for k, name in enumerate(("ACO", "API")):
        found = np.array(gaps)[:, :, k]
        print(
            f"{name} is off by {np.nanmean(found):.2f} on average, at most {np.nanmax(found):.1f}"
        )


def _coverage_runs(
    side: int, n: int, p: float, q: float, nruns: int, method: str = "swap"
) -> tuple[Any, cd.CoverDesign]:
    """Baik's runs: swaps among the nearest quarter of a grid; by default until none helps."""
    points = cd.grid([(0, 1)] * 2, side)
    return points, cd.cover_design(
        points, n, p, q, nruns, num_nn=len(points) // 4, method=method, seed=1
    )


def _scores(points: Any, out: cd.Design, criterion: cd.Criterion) -> Any:
    return np.array([cd.score(points, ids, criterion) for ids in out.other_designs])


def baik_exponents(_: Path) -> None:
    """Sections 3.2 and 3.3: the minimax distance of 40 fields runs for 25 of 51 x 51, by (p, q)."""
    powers, found = (1, 8, 16, 24, 32), {}
    table = Table({"Median (least)": 0} | {f"q={q}": 15 for q in powers})
    for p in (-2, -8, -16, -24, -32):
        for q in powers:
            found[p, q] = _scores(*_coverage_runs(51, 25, p, q, 40, "fields"), cd.Minimax())
        table.row(
            f"p={p}", *(f"{np.median(found[p, q]):.4f} ({found[p, q].min():.4f})" for q in powers)
        )
    counts = (1, 2, 5, 10)
    table = Table({"Median best of k": 0} | {f"k={k}": 6 for k in counts})
    for pair in ((-2, 1), (-32, 1), (-2, 32), (-16, 16), (-32, 32)):
        medians = (np.quantile(found[pair], 1 - 0.5 ** (1 / k)) for k in counts)
        table.row(pair, *(f"{median:.4f}" for median in medians))


def _baik_model(power: float, theta: float) -> kriging.Model:
    return kriging.Model("power_exponential", theta ** (1 / power), power=power, trend="zero")


def _variance_runs(points: Any, covering: cd.CoverDesign, criterion: cd.Criterion) -> Any:
    """What swapping reaches from the starts of the coverage runs."""
    nruns, n = covering.starts.shape
    return cd.select(
        points, n, criterion, method="swap", start=covering.starts, nruns=nruns
    ).other_crit


def baik_variances(_: Path) -> None:
    """Table 4.2 on 17 x 17, and section 4.1's number of coverage runs that match one AFV run."""
    runs = {n: _coverage_runs(17, n, -32, 32, 200) for n in (5, 7)}
    names = [f"{name}, n={n}" for n in runs for name in ("AFV", "MFV")]
    table = Table({"r, theta": 0} | dict.fromkeys(names, 17))
    for (power, theta), theirs in TABLE_4_2.items():
        cells = []
        pairs = itertools.product(runs, (kriging.MeanVariance, kriging.MaxVariance))
        for (n, kind), their_gap in zip(pairs, theirs, strict=True):
            rated = kind(_baik_model(power, theta))
            gap = np.mean(_scores(*runs[n], rated) - _variance_runs(*runs[n], rated))
            cells.append(f"{gap:.4f} ({their_gap:.4f})")
        table.row(f"{power}, {theta}", *cells)
    points, covering = _coverage_runs(17, 7, -32, 32, 1000)
    criterion = kriging.MeanVariance(_baik_model(2, 1))
    samples = [_scores(points, covering, criterion), _variance_runs(points, covering, criterion)]
    values = np.unique(np.concatenate(samples).round(10))
    shared = values[
        (values >= max(map(np.min, samples))) & (values < min(map(np.max, samples)) - 1e-9)
    ]
    coverage, afv = (np.log([(s.round(10) > t).mean() for t in shared]) for s in samples)
    ratio = coverage @ afv / (coverage @ coverage)
    print(f"\nCoverage runs that match one AFV run, n=7: {ratio:.2f} (3.51)")


def _draw(ax: Any, title: str, density: Any, chosen: Any) -> None:
    ax.tricontourf(*SQUARE.T, density, levels=8, cmap="Blues")
    ax.scatter(*chosen.T, color="#d7191c", edgecolors="white")
    ax.set(title=title, aspect="equal", xlim=(-3.2, 3.2), ylim=(-3.2, 3.2))


def bowman_woods_1(pictures: Path) -> None:
    """Example 1: nine points and a ridge, with their Figures 3 to 6."""
    x, y = SQUARE.T
    density = expit(1.2 + 0.7 * x - 1.8 * y - 1.9 * x * y - 0.8 * x**2 - 3.0 * y**2)
    figure = Figure((19, 6.4), layout="constrained")
    table = Table({"Design": 26, "Least distance": 0, "Least density": 0, "Points with p > 0.5": 0})
    for axes, (family, criterion), gamma in zip(
        figure.subplots(2, 6), FAMILIES.items(), (0.75, 0.5), strict=True
    ):
        weightings = {
            "(7)": cd.density_weights(density),
            "(8), gamma=1": cd.density_weights(density, 1, 1),
            f"(8), gamma={gamma}": cd.density_weights(density, 1, gamma),
            "unweighted": None,
        }
        designs = {}
        for ax, (name, weights) in zip(axes, weightings.items(), strict=False):
            designs[name] = out = cd.select(SQUARE, 9, criterion, weights=weights, nruns=5, seed=1)
            _draw(ax, f"{family}, {name}", density, out.design)
            chosen = density[out.best_id]
            table.row(
                f"{family}, {name}",
                f"{pdist(out.design).min():.2f}",
                f"{chosen.min():.2f}",
                (chosen > 0.5).sum(),
            )
        cd.plot_fds(designs, ax=axes[4])
        cd.plot_fdp(designs, density, ax=axes[5])
    figure.savefig(pictures / "bowman-woods-1.png", dpi=70)


def bowman_woods_2(pictures: Path) -> None:
    """Example 2: a category that moves the density, with their Figure 7."""
    means = {"0": 0, "1": 1, "2": -1}
    frame = pd.concat(pd.DataFrame(SQUARE, columns=["x", "y"]).assign(level=name) for name in means)
    densities = [multivariate_normal([m, m], np.eye(2) + 1).pdf(SQUARE) for m in means.values()]
    figure, designs = Figure((13, 6.4), layout="constrained"), {}
    axes, table = figure.subplots(2, 4), Table({"Design": 8, "Points on each level": 0})
    for row, (family, criterion) in zip(axes, FAMILIES.items(), strict=True):
        options: dict[str, Any] = {
            "metric": cd.Mixed(1),
            "weights": np.ravel(densities),
            "nruns": 5,
        }
        designs[family] = out = cd.select(frame, 9, criterion, seed=1, **options)
        on_levels = [out.design[out.design.level == name][["x", "y"]].to_numpy() for name in means]
        for ax, name, density, chosen in zip(row, means, densities, on_levels, strict=False):
            _draw(ax, f"{family}, level {name}", density, chosen)
        table.row(family, [len(chosen) for chosen in on_levels])
    cd.plot_fds(designs, ax=axes[0, 3])
    cd.plot_fdp(designs, np.ravel(densities), ax=axes[1, 3])
    figure.savefig(pictures / "bowman-woods-2.png", dpi=70)


if __name__ == "__main__":
    every = (royle_nychka, baik_exponents, baik_variances, bowman_woods_1, bowman_woods_2)
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", type=Path)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args()
    options.pictures.mkdir(parents=True, exist_ok=True)
    for name in options.parts:
        print(f"\n{parts[name].__doc__}")
        parts[name](options.pictures)
