"""Ties under "unit.sd" break as in fields, whose transform is R's ``scale(x)``. Needs no R."""

import coverdesign as cd
import numpy as np


def test_a_tied_grid_gives_the_design_of_fields():
    # R: expand.grid(1:6, seq(0, 5, length.out = 8))
    points = np.array([(x, y) for y in np.linspace(0, 5, 8) for x in range(1, 7)])
    out = cd.cover_design(points, 5, scale_type="unit.sd", num_nn=5, seed=1)
    assert (out.best_id + 1).tolist() == [9, 32, 13, 41, 17]
