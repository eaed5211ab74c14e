"""Progress reports."""

import pytest
from oracle import uniform
from searches import any_search


@any_search
def test_a_function_sees_the_share_rise_and_can_cancel(search):
    class CancelledError(Exception):
        pass

    shares = []

    def watch(done):
        shares.append(done)
        if len(set(shares)) == 3:
            raise CancelledError

    with pytest.raises(CancelledError):
        search(uniform(2000), 20, nruns=20_000, progress=watch)
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] < 1


@any_search
def test_the_last_report_is_one(search):
    shares = []
    search(uniform(50), 4, progress=shares.append)
    assert shares[-1] == 1


@any_search
def test_true_draws_a_bar_on_standard_error(search, capsys):
    search(uniform(50), 4, progress=True)
    out, err = capsys.readouterr()
    assert out == ""
    assert "100%" in err


@any_search
@pytest.mark.parametrize("progress", [None, False])
def test_no_bar_otherwise(search, progress, capsys):
    search(uniform(50), 4, progress=progress)
    assert capsys.readouterr() == ("", "")
