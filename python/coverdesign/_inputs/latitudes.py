"""Points on the globe beside a frame that has latitude first."""

import numpy as np

from .._errors import Argument, Row, refusal
from .arrays import Floats
from .caller import warn_caller


def check_latitudes(argument: str, latitudes: Floats, advice: str) -> None:
    """The engine checks these too, but its advice is to give longitude first."""
    for row in np.flatnonzero(np.isfinite(latitudes) & (np.abs(latitudes) > 90))[:1]:
        where = (f" has latitude {latitudes[row]:.15g} in ", Row(argument, int(row)))
        raise refusal(
            "OutOfRange", [Argument(argument, None), *where, f", past 90 degrees; {advice}"]
        )


def latitude_first(argument: str, points: Floats, candidates: Floats, names: list[str]) -> Floats:
    """Unnamed points keep the candidates' order, unless they plainly have longitude first."""
    if not (points.size and candidates.size and np.isfinite(points).all()):
        return points
    turned, advice = np.asfortranarray(points[:, ::-1]), f"give a frame with the columns {names}"
    if (np.abs(turned[:, 0]) > 90).any():
        check_latitudes(argument, points[:, 0], f"give latitude first, or {advice}")
        return points
    if (np.abs(points[:, 0]) > 90).any():
        why = "its first column goes past 90 degrees"
    elif _is_plainly_nearer(turned, points, candidates):
        why = "it would otherwise lie far from the other points"
    else:
        return points
    warn_caller(
        f"{argument} has no column names, and was read as longitude then latitude, since {why}; "
        f"to settle the order, {advice}"
    )
    return turned


def _is_plainly_nearer(turned: Floats, points: Floats, candidates: Floats) -> bool:
    """Angles from the candidates' centre, unlike ranges of longitude, ignore the date line."""
    if not np.isfinite(candidates).all():
        return False
    known = _directions(candidates)
    centre = known.mean(axis=0)
    centre /= np.linalg.norm(centre) or 1
    region, kept, other = (
        np.arccos(np.clip(directions @ centre, -1, 1))
        for directions in (known, _directions(points), _directions(turned))
    )
    radius, away = region.max(), np.median(kept)
    is_far = kept.min() > radius and away > 2 * radius
    return bool(is_far and np.median(other) <= max(radius, away / 10))


def _directions(points: Floats) -> Floats:
    lat, lon = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
