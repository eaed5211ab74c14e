"""What a design keeps of its criterion and its rules, for its backups and its summary."""

import itertools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._engine import (
    BudgetRequest,
    ConstraintRequest,
    CriterionRequest,
    MetricRequest,
    ModelRequest,
    QuotasRequest,
    SeparationRequest,
)
from .._inputs.arrays import Ids

_KINDS: dict[str, Any] = {
    "separation": SeparationRequest,
    "quotas": QuotasRequest,
    "budget": BudgetRequest,
    "criterion": CriterionRequest,
    "model": ModelRequest,
    "metric": MetricRequest,
}
_MOST_GROUPS = 12


class Job(NamedTuple):
    """A design keeps its `state`, which names no private class."""

    criterion: CriterionRequest
    eligible: NDArray[np.bool_] | None = None
    constraints: tuple[ConstraintRequest, ...] = ()
    # What set the design's size, if the caller did not.
    goal: str | None = None
    # Those rows of the design's `fixed` that are no candidates, if the rules told them apart.
    outside_rows: Ids | None = None
    # The far targets' rows, the farthest first, with the least distance that each can have.
    far: tuple[tuple[int, float], ...] = ()
    # How many of the first points are designs too.
    phases: tuple[int, ...] = ()
    # For geodata whose coordinates are other columns: a separation on their points, of no distance.
    geometry: SeparationRequest | None = None

    def state(self) -> dict[str, Any]:
        """The job as plain data."""
        plain = {
            "criterion": _plain(self.criterion),
            "constraints": list(map(_plain, self.constraints)),
            "geometry": _plain(self.geometry),
        }
        return self._asdict() | plain

    @classmethod
    def of(cls, state: dict[str, Any]) -> "Job":
        """The job again."""
        criterion, constraints = _restored(state["criterion"]), map(_restored, state["constraints"])
        return cls(**state)._replace(
            criterion=criterion,
            constraints=tuple(constraints),
            geometry=_restored(state.get("geometry")),
        )

    @property
    def radius(self) -> float | None:
        """That within which a target counts as reached."""
        return self.criterion.numbers[0] if self.criterion.name == "reach" else None

    def facts(self, new: Ids, held: Ids, candidates: int) -> list[tuple[str, str]]:
        """How a design of these rows stands with each rule."""
        facts = []
        if self.eligible is not None:
            facts.append(("eligible", f"{self.eligible.sum():,} of {candidates:,} rows"))
        for rule in self.constraints:
            if isinstance(rule, QuotasRequest):
                facts.append(("quotas", _in_words(rule, _counts(rule, new, held, candidates))))
            elif isinstance(rule, BudgetRequest):
                facts.append(("budget", f"{rule.costs[new].sum():.10g} spent of {rule.total:.10g}"))
            elif not rule.is_scaled:
                on_globe = rule.metric is not None and rule.metric == MetricRequest("great_circle")
                where = f", on {', '.join(rule.columns)}" if rule.columns else ""
                facts.append(("separation", f"at least {rule.distance:g}{' km' * on_globe}{where}"))
        return facts

    def amounts(self, new: Ids, held: Ids, candidates: int) -> dict[str, float]:
        """What such a design spends of each budget, and its count in each group."""
        amounts: dict[str, float] = {}
        for rule in self.constraints:
            found: list[tuple[str, float]] = []
            if isinstance(rule, BudgetRequest):
                found = [("spent", rule.costs[new].sum())]
            elif isinstance(rule, QuotasRequest):
                found = list(zip(rule.names, _counts(rule, new, held, candidates), strict=True))
            for name, amount in found:
                names = itertools.chain([name], (f"{name} ({k})" for k in itertools.count(2)))
                amounts[next(one for one in names if one not in amounts)] = amount
        return amounts


def _counts(quotas: QuotasRequest, new: Ids, held: Ids, candidates: int) -> list[int]:
    groups = np.r_[quotas.groups[new], quotas.groups[held], quotas.groups[candidates:]]
    return list(np.bincount(groups, minlength=len(quotas.names)).tolist())


def _in_words(quotas: QuotasRequest, counts: list[int]) -> str:
    each = [
        f"{name.removeprefix('group ')}: {count}"
        for name, count in zip(quotas.names, counts, strict=True)
    ]
    more = f" and {len(each) - _MOST_GROUPS} more groups" * (len(each) > _MOST_GROUPS)
    return f"{'in proportion, ' * (quotas.limits is None)}{', '.join(each[:_MOST_GROUPS])}{more}"


def _plain(value: Any) -> Any:
    kind = next((name for name, kind in _KINDS.items() if isinstance(value, kind)), None)
    if kind is None:
        return value
    return {"kind": kind} | {name: _plain(part) for name, part in value._asdict().items()}


def _restored(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return _KINDS[value["kind"]](
        **{name: _restored(part) for name, part in value.items() if name != "kind"}
    )
