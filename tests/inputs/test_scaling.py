"""Scaling the columns."""

import coverdesign as cd
import numpy as np
import pytest
from oracle import coverage_of_points, uniform

POINTS = uniform(80, 3) * [1, 50, 1e4] + [0, -7, 300]


@pytest.mark.parametrize(
    ("options", "center", "scale"),
    [
        ({"scale_type": "unscaled"}, [0, 0, 0], [1, 1, 1]),
        ({"scale_type": "range"}, POINTS.min(axis=0), np.ptp(POINTS, axis=0)),
        ({"scale_type": "unit.sd"}, POINTS.mean(axis=0), POINTS.std(axis=0, ddof=1)),
        ({"scale_type": "user", "R_center": [1, 2, 3], "R_scale": [4, 5, 6]}, [1, 2, 3], [4, 5, 6]),
    ],
)
def test_distances_are_scaled_and_the_design_is_not(options, center, scale):
    out = cd.cover_design(POINTS, 5, seed=1, **options)
    assert out.opt_crit == pytest.approx(coverage_of_points((POINTS - center) / scale, out.best_id))
    np.testing.assert_array_equal(out.design, POINTS[out.best_id])
    np.testing.assert_allclose(out.transform["x_center"], center)
    np.testing.assert_allclose(out.transform["x_scale"], scale)


@pytest.mark.parametrize("scale_type", ["range", "unit.sd"])
@pytest.mark.parametrize("constant", [0, 0.1, 1e300])
def test_constant_column_adds_no_distance(scale_type, constant):
    padded = np.column_stack([POINTS, np.full(len(POINTS), constant)])
    out, expected = (cd.cover_design(x, 5, scale_type=scale_type, seed=1) for x in (padded, POINTS))
    np.testing.assert_array_equal(out.best_id, expected.best_id)
    assert out.opt_crit == pytest.approx(expected.opt_crit)


def test_a_scale_that_would_be_ignored_draws_a_warning():
    with pytest.warns(UserWarning, match='ignored unless scale_type="user"'):
        cd.cover_design(POINTS, 5, R_scale=[1, 2, 3])
