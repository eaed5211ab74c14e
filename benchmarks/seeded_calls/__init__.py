"""The seeded calls that `same_results.py` makes. A group yields a name and a call for each."""

from .blocks import blocks
from .boxes import continuous
from .command_line import commands
from .constrained import (
    constraints_farthest,
    constraints_large,
    constraints_small,
    constraints_tight,
)
from .fields import cover_design
from .fixed_points import matched_rows
from .follow_ups import follow_ups
from .measuring import measures
from .radii import cover_within, reach, thin
from .refusals import mistakes
from .selection import select_by_metric, select_by_option
from .sizes import past_thresholds, select_at_scale
from .wide import matrices, wide_tables

GROUPS = (
    select_by_metric,
    select_by_option,
    select_at_scale,
    past_thresholds,
    constraints_small,
    constraints_tight,
    constraints_large,
    constraints_farthest,
    matched_rows,
    reach,
    thin,
    cover_within,
    wide_tables,
    matrices,
    blocks,
    follow_ups,
    cover_design,
    continuous,
    measures,
    mistakes,
    commands,
)
