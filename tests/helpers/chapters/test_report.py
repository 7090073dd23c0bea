import numpy as np
import pytest

from btrw_helpers.report import compare, mean, table


def test_a_table_keeps_settings_short_and_rounds_results(capsys):
    table({"γ": [-1, 0.25], "t": [10**100, 3e6], "n": 12345, "y": [1.23456e20, 0.5]})
    assert [line.split() for line in capsys.readouterr().out.splitlines()] == [
        ["γ", "t", "n", "y"],
        ["−1", "10¹⁰⁰", "12345", "1.235×10²⁰"],
        ["0.25", "3×10⁶", "12345", "0.5000"],
    ]


def test_the_mean_of_coin_tosses_has_the_binomial_error():
    average, error = mean(np.arange(100) < 20)
    assert (average, error) == pytest.approx((0.2, np.sqrt(0.2 * 0.8 / 99)))


@pytest.mark.parametrize("room", [{"error": 0.025}, {"rtol": 0.05}, {"atol": 0.1}])
def test_a_measurement_just_outside_the_room_fails(room):
    compare(2, [1.901, 2.099], **room)
    with pytest.raises(AssertionError, match="row 2 does not agree"):
        compare(2, [1.901, 2.101], **room)


def test_a_rival_that_would_pass_fails_the_check(capsys):
    compare([1, 2], [1, 2], 0.1, rivals={"a constant": 1})
    assert "Ruled out: a constant." in capsys.readouterr().out
    with pytest.raises(AssertionError, match="too weak to rule out a constant"):
        compare([1, 2], [1, 2], 0.3, rivals={"a constant": 1})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: compare(1, np.nan), "measured must be finite"),
        (lambda: compare(1, 1, np.inf), "error must be finite"),
        (lambda: compare([], []), "one for each row"),
        (lambda: compare([1, 2], [1, 2, 3]), "one for each row"),
        (lambda: table({"a": [1, 2], "b": [1, 2, 3]}), "equally long"),
        (lambda: mean([1]), "two rows or more"),
    ],
)
def test_what_would_check_nothing_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
