"""The default searches beside the optima that milp proved; see record_optima.py."""

import json
from pathlib import Path

import pytest
from planning import Plan

RECORDS = json.loads((Path(__file__).parent / "optima.json").read_text())


def name(record):
    rules = [rule for rule in ("separation", "quotas", "budget") if rule in record]
    return "-".join([record["goal"], str(record["seed"]), *rules])


def gap(record):
    plan = Plan(**{key: value for key, value in record.items() if key != "optimum"})
    out = plan.select(seed=1)
    value = plan.value(out.best_id[: len(out) - len(plan.fixed)])
    if plan.goal != "cover" and not (plan.goal == "maximin" and len(plan.fixed)):
        assert out.opt_crit == pytest.approx(value, rel=1e-12)
    return plan.gap(value, record["optimum"])


@pytest.mark.parametrize("record", [one for one in RECORDS if one["goal"] != "cover"], ids=name)
@pytest.mark.filterwarnings("ignore:.*far from every allowed site")
def test_within_half_a_percent(record):
    assert -1e-6 <= gap(record) <= 0.005


def test_nine_covers_in_ten_are_the_least():
    gaps = [gap(record) for record in RECORDS if record["goal"] == "cover"]
    assert min(gaps) == 0
    assert gaps.count(0) >= 0.9 * len(gaps) >= 10


def test_the_solver_still_proves_a_record():
    record = min(
        (one for one in RECORDS if one["goal"] == "reach" and "budget" in one),
        key=lambda one: one["rows"],
    )
    plan = Plan(**{key: value for key, value in record.items() if key != "optimum"})
    assert plan.optimum(seconds=float("inf")) == pytest.approx(record["optimum"])
