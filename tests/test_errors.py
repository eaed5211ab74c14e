"""The engine's errors are data, which each front end words."""

import pickle

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from coverdesign._errors import Argument, Column, Row, fault_of

FRAME = pd.DataFrame({"x": [0.0, 1, 2, 3], "y": [5.0, 3, 8, 1]})


def test_an_error_carries_its_argument_row_column_and_cause_through_a_pickle():
    with pytest.raises(ValueError, match=r"targets has a missing .* row 2, column 'y'") as caught:
        cd.select(FRAME, 2, targets=FRAME.assign(y=[1, 2, np.nan, 4]))
    error = pickle.loads(pickle.dumps(caught.value))
    fault = fault_of(error)
    assert type(error) is ValueError
    assert fault.cause == "NotFinite"
    assert fault.first(Argument).name == "targets"
    assert (fault.first(Row), fault.first(Column)) == (Row("targets", 2), Column(1, "y"))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("select sites.csv -n 9", "-n 9 must be from 1 to 4"),
        ("select sites.csv -n 2 --effort inf", "--effort inf never ends without a --time-limit"),
        (
            "select sites.csv -n 2 --weights w",
            "--weights must be finite and not negative, but -1 in line 4",
        ),
        ("select sites.csv -n 2 --criterion maximin --targets sites.csv", "--targets has no part"),
        ("lhs -n 4 -d 2 --effort 0", "--effort must be positive"),
    ],
)
def test_the_command_speaks_of_options_and_lines(run, line, words):
    FRAME.assign(w=[1, 1, -1, 1]).to_csv("sites.csv", index=False)
    run(line).assert_refused(words)
