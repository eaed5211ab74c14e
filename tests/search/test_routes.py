"""A public call reaches each route, and its summary names it."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import coverdesign as cd
import pytest
from coverdesign import kriging
from oracle import uniform
from routes import route
from scipy.spatial.distance import cdist

QUICK = {"effort": 0.01, "seed": 1, "workers": 1}
FEW, SOME, MANY, WIDE = uniform(12), uniform(300), uniform(20_000), uniform(1600, 30)
MODEL = kriging.Model("exponential", 0.3)
APART = cd.Separation(0.05)
city_blocks = partial(cdist, metric="cityblock")

select = partial(partial, cd.select)
cover = partial(partial, cd.cover_within, SOME, 0.2)
thin = partial(partial, cd.thin)

CALLS = {
    "every open row": select(FEW, 12),
    "enumeration of all designs": select(FEW, 3),
    "farthest-point sampling": select(SOME, 8, "maximin", method="greedy"),
    "lazy farthest-point sampling": select(WIDE, 8, "maximin", method="greedy"),
    "lazy greedy": select(SOME, 8, method="greedy"),
    "sampled greedy": select(MANY, 20, method="greedy"),
    "greedy at the worst target": select(SOME, 8, kriging.MaxVariance(MODEL), method="greedy"),
    "swap descent": select(SOME, 8, method="swap"),
    "p-median annealing": select(SOME, 8, "total_distance"),
    "p-median annealing in pools of sites": select(WIDE, 8, "total_distance", metric="manhattan"),
    "p-median annealing, then set covering": select(SOME, 8, "minimax"),
    "maximal-cover annealing": select(SOME, 8, cd.Reach(0.15)),
    "packing by guided local search": select(SOME, 8, "maximin"),
    "packing, then annealing": select(SOME, 8, "spread"),
    "annealing": select(SOME, 8, cd.MaxPro()),
    "annealing; from a design by a cheaper criterion": select(SOME, 8, kriging.Entropy(MODEL)),
    "p-median annealing; on a coreset first": select(MANY, 8, "total_distance"),
    "p-median annealing; on rough distances": select(WIDE[:300], 8, "total_distance"),
    "p-median annealing; under constraints": select(SOME, 8, constraints=APART),
    "p-median annealing; on a coreset first; under constraints": select(MANY, 8, constraints=APART),
    "annealing; no room or time for p-median lists": select(SOME, 8, time_limit=1e-6),
    "p-median annealing in pools of sites; on rough distances; under constraints": select(
        uniform(1800, 30), 8, constraints=cd.Separation(2)
    ),
    "p-median annealing in pools of sites, then set covering": select(
        uniform(900, 9), 8, "minimax"
    ),
    "maximal-cover annealing in pools of sites": select(WIDE, 8, cd.Reach(1.8)),
    "packing by guided local search; on a coreset first": select(
        uniform(5000), 8, "maximin", metric=city_blocks
    ),
    "greedy cover": cover(method="greedy"),
    "greedy cover, then set covering": cover(),
    "greedy cover, then maximal covers of fewer points": cover(share=0.8),
    "greedy independent set": thin(SOME, 0.1, method="greedy"),
    "independent set by local search": thin(SOME, 0.1),
    # A function's distances allow no tree, so each site would look at all the others.
    "independent set by local search; the least crowded rows first": thin(
        uniform(11_000), 0.06, metric=city_blocks
    ),
}


@pytest.mark.parametrize("words", CALLS)
def test_a_call_takes_its_route_and_a_pickle_keeps_it(words):
    out = CALLS[words](**QUICK)
    assert route(out) == words
    assert route(pickle.loads(pickle.dumps(out))) == words


@pytest.mark.parametrize("words", ["every open row", "p-median annealing; under constraints"])
def test_runs_on_an_executor_keep_their_route(words):
    with ThreadPoolExecutor(2) as executor:
        assert route(CALLS[words](nruns=2, executor=executor, **QUICK)) == words


def test_the_replay_of_fields_has_no_route():
    assert "route" not in cd.cover_design(FEW, 3, nn=False, seed=1).summary()
