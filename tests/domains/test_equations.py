"""Unification: every assignment is forced, and only an equation without a solution fails."""

from itertools import product
from math import gcd

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import kinds

SOME = settings(max_examples=40, deadline=None, derandomize=True, database=None)


@pytest.mark.parametrize(
    ("domain", "goals", "expected"),
    [
        ("rationals", ["X + Y == 3", "X - Y == 2"], {"X": "5/2", "Y": "1/2"}),
        ("rationals", ["X * Y == 6", "X + 1 == 3"], {"X": "2", "Y": "3"}),
        ("rationals", ["X * Y == 6", "X == 0"], None),
        ("rationals", ["X + 1 == X"], None),
        ("rationals", ["X == 2 * Y + 1 - Y"], {"X": "1 + Y", "Y": "Y"}),
        ("rationals", ["2 * X == c"], {"X": "1/2 * c"}),
        ("rationals", ["f N + 1 == 1 + f z"], {"N": "z"}),
        ("rationals", ["f N + 1 == 3"], None),
        ("rationals", ["f N + f M == 2 * f z", "f N == f z"], {"N": "z", "M": "z"}),
        ("rationals", ["{n} F n + 1 == f n"], {"F": "[x] ~1 + f x"}),
        ("rationals", ["{n} X + 1 == f n"], None),
        ("rationals", ["{n} F n + X == f n", "X == 0"], {"F": "[x] f x", "X": "0"}),
        ("integers", ["2 * X == 6"], {"X": "3"}),
        ("integers", ["2 * X == 7"], None),
        ("integers", ["2 * X == c"], None),
        ("integers", ["2 * X * Y == 7"], None),
        ("integers", ["6 * X + 10 * Y == 2", "X == 7"], {"X": "7", "Y": "~4"}),
        ("integers", ["6 * X + 10 * Y == 2", "X == 8"], None),
        ("booleans", ["! X == true"], {"X": "false"}),
        ("booleans", ["! X == X"], None),
        ("booleans", ["X & Y == true", "X == true"], {"X": "true", "Y": "true"}),
        ("booleans", ["X & Y == true", "X == false"], None),
        ("strings", ['X ++ "b" == "ab"'], {"X": '"a"'}),
        ("strings", ['X ++ "+" ++ Y == "1+23"'], {"X": '"1"', "Y": '"23"'}),
        ("strings", ['X ++ "+" ++ Y == "123"'], None),
        ("strings", ['X ++ Y == ""'], {"X": '""', "Y": '""'}),
        ("strings", ['X ++ "-" ++ X == "a-b"'], None),
        ("strings", ['X == "a" ++ X'], None),
        ("strings", ["X == Y ++ X ++ Y"], {"X": "X", "Y": '""'}),
        ("strings", ['"a" ++ X == "ab" ++ Y'], {"X": '"b" ++ Y', "Y": "Y"}),
        ("strings", ['X ++ "a" == Y ++ "b"'], None),
        ("strings", ['f N ++ X == f z ++ "a"'], {"N": "z", "X": '"a"'}),
        ("strings", ['{n} X == f n ++ "a"'], None),
        ("strings", ['X ++ "é" == "% {é"'], {"X": '"% {"'}),
    ],
)
def test_answers(use, domain, goals, expected):
    assert use(f"equality/{domain}").answer(*goals) == expected


@pytest.mark.parametrize(
    ("domain", "goal", "left_over"),
    [
        ("rationals", "X * X == 4", "X * X = 4"),
        ("booleans", "X & Y == true", "X & Y = true"),
        ("strings", 'X ++ Y == "ab"', 'X ++ Y = "ab"'),
    ],
)
def test_an_equation_with_several_solutions_is_kept(use, domain, goal, left_over):
    asker = use(f"equality/{domain}")
    assert asker.one(goal).constraint_texts == [left_over]
    assert kinds(f"{asker.text} %solve p : {goal}.") == ["type"]


def test_reconstruction_solves_for_an_implicit_argument(use):
    text = use("equality/integers").text
    text += "list : integer -> type. nil : list 0. cons : list N -> list (N + 1)."
    text += "halves : list (2 * N) -> type. product : list (M * N) -> type."
    assert kinds(text + "a : halves (cons (cons nil)).") == []
    assert kinds(text + "a : halves (cons nil).") == ["type"]
    assert kinds(text + "a : product (cons nil).") == ["type"]


def integer(value):
    return str(value).replace("-", "~")


@SOME
@given(st.tuples(*[st.integers(-30, 30)] * 4), st.tuples(*[st.integers(-9, 9)] * 3))
def test_an_integer_equation_is_solved_without_losing_a_solution(use, numbers, point):
    asker = use("equality/integers")
    *factors, total = numbers
    left = " + ".join(f"{integer(n)} * {name}" for n, name in zip(factors, "XYZ", strict=True))
    is_solvable = total % gcd(*factors) == 0 if any(factors) else total == 0
    assert (asker.answer(f"{left} == {integer(total)}") is not None) == is_solvable
    reached = sum(n * value for n, value in zip(factors, point, strict=True))
    fixed = [f"{name} == {integer(value)}" for name, value in zip("XYZ", point, strict=True)]
    assert asker.answer(f"{left} == {integer(reached)}", *fixed) is not None
    assert asker.answer(f"{left} == {integer(reached + 1)}", *fixed) is None


SIDES = st.lists(st.sampled_from(["X", "Y", '"a"', '"b"', '"ab"']), min_size=1, max_size=4)


@SOME
@given(SIDES, SIDES)
def test_a_string_equation_keeps_exactly_its_solutions(use, left, right):
    equation = f"{' ++ '.join(left)} == {' ++ '.join(right)}"
    for x, y in product(["", "a", "ab"], ["", "b", "ab"]):
        ours, theirs = [
            "".join({"X": x, "Y": y}.get(part, part[1:-1]) for part in side)
            for side in (left, right)
        ]
        found = use("equality/strings").answer(equation, f'X == "{x}"', f'Y == "{y}"')
        assert (found is not None) == (ours == theirs)


COUNT = """
count : integer -> integer -> type.
count/z : count 0 0.
count/s : count N (M + 2) <- N >= 1 <- count (N - 1) M.
start : integer -> type.
start/1 : start 40.
start/2 : start 41.
"""


def test_a_value_is_not_remembered_past_backtracking(use):
    asker = use("inequality/integers", COUNT)
    tall = "N" + " + 1" * 20
    found = asker.solutions("start N", f"count ({tall}) M")
    assert [solution.texts["M"] for solution in found] == ["120", "122"]


@pytest.mark.parametrize("goals", [["count 1000 M"], ["N == 1000", "count N M"]])
def test_counting_takes_work_in_proportion(use, goals):
    asker = use("inequality/integers", COUNT + "% with a small budget")
    asker.session.state.development.limits.search_steps = 5_000_000
    assert asker.one(*goals[:-1], goals[-1].replace(" M", " 2000")) is not None
