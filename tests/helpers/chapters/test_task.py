"""What a reader is told about the function that she wrote."""

import numpy as np
import pytest

from btrw_helpers.tasks import Task

SQUARES = Task(
    lambda x: x**2,
    cases=[(np.array([1.0, 2.0]),), (np.array([3.0, 4.0]),)],
    mistakes={"Square it.": lambda x: 2 * x},
)
HEADS = Task(
    lambda n, rng: rng.binomial(n, 0.5),
    cases=[(4,), (9,)],
    mistakes={"Toss each coin.": lambda n, rng: n * (rng.random() < 0.5)},
    draws=2000,
)


def said(task, function, capsys):
    task.check(function)
    return capsys.readouterr().out


def in_place(x):
    x *= x
    return x


def blank_in_a_sum(x):
    factor = ...
    return factor * x


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: [v * v for v in x], "Right."),
        (in_place, "Right."),
        (lambda x: x[..., :] ** 2, "Right."),
        (lambda x: ..., "Not done yet."),
        (lambda x: (..., ...), "Not done yet."),
        (lambda x: [... for _ in x], "Not done yet."),
        (blank_in_a_sum, "Not done yet."),
        (lambda x: x + x, "gives [2, 4], and should give [1, 4].\nHint: Square it.\n"),
        (lambda x: x**3, "Not yet. f([1, 2]) gives [1, 8], and should give [1, 4].\n"),
        (lambda x: x * np.nan, "gives [nan, nan]"),
        (lambda x: 1, "gives one number, and should give a list of length 2."),
        (lambda x: None, "gives nothing. Is a `return` missing?"),
        (lambda x: [str(v * v) for v in x], "and should give numbers."),
    ],
)
def test_each_kind_of_answer_gets_its_reply(function, message, capsys):
    for _ in range(2):  # The first check must leave the cases as they were.
        reply = said(SQUARES, function, capsys)
        assert message in reply
        assert ("Hint" in reply) == ("Hint" in message)


def test_a_simulation_is_judged_by_its_law(capsys):
    def one_by_one(n, rng):
        return sum(rng.random() < 0.5 for _ in range(n))

    assert said(HEADS, one_by_one, capsys).startswith("Right.")
    assert "has a mean of" in said(HEADS, lambda n, rng: rng.binomial(n, 0.4), capsys)
    same_mean = said(HEADS, lambda n, rng: n * rng.integers(2), capsys)
    assert "f(4, rng) has a spread of 2," in same_mean
    assert same_mean.endswith("Hint: Toss each coin.\n")


def test_her_own_error_is_raised_with_the_test_that_met_it():
    with pytest.raises(IndexError) as error:
        SQUARES.check(lambda x: x[2])
    assert error.value.__notes__ == ["This happened in the test f([1, 2])."]


def test_misuse_is_named():
    with pytest.raises(TypeError, match="no brackets"):
        SQUARES.check(4)
    with pytest.raises(TypeError, match="tuples"):
        Task(abs, cases=[1, 2])


def test_a_simulation_that_never_ends_is_stopped(capsys):
    def wait(chance, rng):
        while rng.random() < chance / (1 - chance):  # the odds, by mistake
            pass

    Task(lambda chance, rng: rng.geometric(chance), [(0.5,)], draws=100).check(wait)
    assert capsys.readouterr().out == (
        "Not yet. wait(0.5, rng) had not ended after 200,000 random draws. "
        "Can its loop ever stop?\n"
    )
