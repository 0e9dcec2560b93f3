from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import kinds

from lfpy.domains.simplex import CONSTANT, has_integer_solution
from lfpy.kernel.budget import Budget, LimitError

SOME = settings(max_examples=60, deadline=None, derandomize=True, database=None)


@pytest.mark.parametrize(
    ("domain", "goal", "proof"),
    [
        ("rationals", "3 > 0", "3>0"),
        ("rationals", "3 > 1/2", "+> 1/2 5/2>0"),
        ("rationals", "3 >= 1", "+>= 1 (>>= 2>0)"),
        ("rationals", "3 >= 3", "+>= 3 0>=0"),
        ("rationals", "X + 1 > X", "+> X 1>0"),
        ("integers", "3 >= ~1", "+>= ~1 4>=0"),
        ("integers", "0 >= 0", "0>=0"),
    ],
)
def test_proofs_are_as_in_twelf_and_pass_the_kernel(use, domain, goal, proof):
    asker = use(f"inequality/{domain}")
    assert asker.one(goal).proof_text == proof
    assert kinds(f"{asker.text} %solve p : {goal}. q : {goal} = {proof}.") == []


@pytest.mark.parametrize(
    ("domain", "goals", "expected"),
    [
        ("rationals", ["1 > 1"], None),
        ("rationals", ["X > 1", "1 >= X"], None),
        ("rationals", ["X >= 1", "1 >= X"], {"X": "1"}),
        ("rationals", ["X > 1", "X == 1"], None),
        ("rationals", ["X > Y", "Y > Z", "Z >= X"], None),
        ("rationals", ["X >= 0", "Y >= 0", "0 >= X + Y"], {"X": "0", "Y": "0"}),
        ("rationals", ["X * Y > 4", "X == 2", "2 >= Y"], None),
        ("rationals", ["X * Y >= 4", "4 >= X * Y", "X * Y > 5"], None),
        ("rationals", ["X * Y >= 4", "4 >= X * Y", "X == 2"], {"X": "2", "Y": "2"}),
        ("integers", ["2 * X >= 1", "3 >= 2 * X"], {"X": "1"}),
        ("integers", ["2 * X >= 1", "1 >= 2 * X"], None),
        (
            "integers",
            ["X == 8 * Y + Z", "Z >= 0", "7 >= Z", "X == 43"],
            {"X": "43", "Y": "5", "Z": "3"},
        ),
    ],
)
def test_answers(use, domain, goals, expected):
    assert use(f"inequality/{domain}").answer(*goals) == expected


LATER = """
later : rational -> type.
later/i : later X <- X > 1 <- X == 3.
under : (nat -> rational) -> type.
under/i : under F <- ({n} F n > f n) <- ({n} F n == f n + 1).
"""


@pytest.mark.parametrize("goal", ["later X", "under F"])
def test_the_proof_of_a_goal_that_waited_passes_the_kernel(use, goal):
    asker = use("inequality/rationals", LATER)
    assert asker.one(goal).constraints == []
    assert kinds(f"{asker.text} %solve p : {goal}.") == []


@pytest.mark.parametrize("goal", ["X > 1", "0 > X * X", "c > 0", "{n} F n > f n"])
def test_solve_defines_nothing_while_a_goal_waits(use, goal):
    asker = use("inequality/rationals")
    assert len(asker.one(goal).constraints) == 1
    assert kinds(f"{asker.text} %solve p : {goal}.") == ["type"]


def test_backtracking_withdraws_a_goal_that_waits(use):
    text = "far : rational -> type. up : far X <- X > 9. down : far X <- ~9 > X."
    found = use("inequality/rationals", text).solutions("far X", "X == ~10")
    assert [(solution.texts, solution.constraints) for solution in found] == [({"X": "~10"}, [])]


def written(row, relation):
    *factors, constant = [str(number).replace("-", "~") for number in row]
    terms = [f"{factor} * {name}" for factor, name in zip(factors, "XYZ", strict=True)]
    return f"{' + '.join(terms)} + {constant} {relation} 0"


def fourier_motzkin(system):
    for at in range(3):
        scaled = [([Fraction(n, abs(row[at]) or 1) for n in row], sign) for row, sign in system]
        system = [(row, sign) for row, sign in scaled if row[at] == 0] + [
            ([a + b for a, b in zip(low, high, strict=True)], min(first, second, key=len))
            for (low, first), (high, second) in product(scaled, repeat=2)
            if low[at] > 0 > high[at]
        ]
    return all(row[3] > 0 or (row[3] == 0 and sign == ">=") for row, sign in system)


def rows(size):
    return st.tuples(*[st.integers(-size, size)] * 4)


@SOME
@given(st.lists(st.tuples(rows(2), st.sampled_from([">", ">=", ">="])), min_size=3, max_size=7))
def test_rational_systems_agree_with_fourier_motzkin(use, system):
    found = use("inequality/rationals").one(*[written(row, sign) for row, sign in system])
    assert (found is not None) == fourier_motzkin(system)


@SOME
@given(st.lists(rows(7), min_size=2, max_size=5))
def test_integer_systems_agree_with_trying_every_point(use, system):
    box = [goal for name in "XYZ" for goal in (f"{name} >= ~2", f"2 >= {name}")]
    found = use("inequality/integers").one(*box, *[written(row, ">=") for row in system])
    is_solvable = any(
        all(a * x + b * y + c * z + d >= 0 for a, b, c, d in system)
        for x, y, z in product(range(-2, 3), repeat=3)
    )
    assert (found is not None) == is_solvable


def test_an_endless_search_for_integers_is_a_limit_error():
    # 3x - 3y is at least 1 and at most 2: a strip without end, and without a whole point.
    strip = [{0: 3, 1: -3, CONSTANT: -1}, {0: -3, 1: 3, CONSTANT: 2}]
    with pytest.raises(LimitError, match="in integers"):
        has_integer_solution(strip, Budget(10**9))
