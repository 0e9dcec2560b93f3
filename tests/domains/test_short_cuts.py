"""Each short cut for numbers gives what the general path gives, down to the text."""

import random
from itertools import product
from types import SimpleNamespace

import pytest
from support import kinds

from lfpy.domains.arithmetic import NumberDomain
from lfpy.domains.feasibility import Feasibility
from lfpy.domains.simplex import CONSTANT, EPSILON, Tableau, find_integer_solution
from lfpy.kernel.budget import Budget

PROGRAM = """
two : {type} = 1 + 1.
small : {type} -> type.  small/0 : small 0.  small/1 : small 1.  small/3 : small 3.
apart : {type} -> {type} -> type.
apart/below : apart X Y <- Y >= X + 1.
apart/above : apart X Y <- X >= Y + 1.
pass : {type} -> {type} -> type.
pass/i : pass X Y <- Y == X.
"""
DOMAINS = ["integers", "rationals"]


def asker_for(use, domain):
    return use(f"inequality/{domain}", PROGRAM.format(type=domain[:-1]))


def expression(rng, leaves, depth):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice(leaves)
    left, right = expression(rng, leaves, depth - 1), expression(rng, leaves, depth - 1)
    scaled = f"{rng.choice(['0', '2', '3', '~2'])} * {left}"
    forms = [f"{left} + {right}", f"{left} - {right}", scaled, f"{left} * {right}", f"~ {left}"]
    return f"({rng.choices(forms, [5, 4, 3, 1, 1])[0]})"


def goals(rng, domain, unknowns, depth, count):
    leaves = ["0", "1", "2", "5", "~3", "two", *unknowns * 3]
    forms = ["{} >= {}", "{} >= {}", "{} == {}", "apart {} {}", "pass {} {}", "small {}"]
    if domain == "rationals":
        leaves += ["1/2", "~2/3"]
        forms.append("{} > {}")
    if rng.random() < 0.1:
        leaves += ["c", "9" * 90]
    return [
        rng.choice(forms).format(expression(rng, leaves, depth), expression(rng, leaves, depth))
        for _ in range(count)
    ]


def outcome(asker, goals):
    found = asker.solutions(*goals, limit=6)
    return [(s.texts, repr(s.constraints), s.proof_text) for s in found]


def general_outcome(asker, goals):
    with pytest.MonkeyPatch.context() as patch:
        blind = SimpleNamespace(**dict.fromkeys(["value", "form", "difference"], lambda *_: None))
        patch.setattr(NumberDomain, "reader", property(lambda _: blind), raising=False)
        return outcome(asker, goals)


@pytest.mark.parametrize("domain", DOMAINS)
@pytest.mark.parametrize(
    ("unknowns", "depth", "count"),
    [("", 5, 1), ("XYZ", 3, 1), ("XYZW", 2, 3), ("XYZ", 1, 5), ("XYZW", 0, 6)],
)
def test_solutions_are_those_of_the_general_path(use, domain, unknowns, depth, count):
    asker, rng = asker_for(use, domain), random.Random(depth)
    for _ in range(60):
        # The bounds keep branch and bound from its limit.
        box = [goal for name in unknowns for goal in (f"{name} >= ~4", f"4 >= {name}")]
        asked = (box if count > 1 else []) + goals(rng, domain, list(unknowns), depth, count)
        assert outcome(asker, asked) == general_outcome(asker, asked), asked


@pytest.mark.parametrize("domain", DOMAINS)
def test_linear_equations_are_solved_as_on_the_general_path(use, domain):
    asker, rng = asker_for(use, domain), random.Random(0)
    factors = ["2", "~2", "3", "~3", "4", "6", "~6", "10", "~15"]

    def side():
        parts = [f"{rng.choice(factors)} * {rng.choice('XYZW1')}" for _ in range(rng.randint(1, 5))]
        return " + ".join(parts)

    for _ in range(150):
        asked = [f"{side()} == {side()}" for _ in range(rng.randint(1, 2))]
        assert outcome(asker, asked) == general_outcome(asker, asked), asked


@pytest.mark.parametrize("domain", DOMAINS)
def test_usual_goals_need_no_general_path(use, domain, monkeypatch):
    asker, outcomes = asker_for(use, domain), []
    check = Feasibility.check
    monkeypatch.setattr(Feasibility, "check", lambda *a: outcomes.append(check(*a)) or outcomes[-1])
    monkeypatch.setattr(NumberDomain.__base__, "unify", None)
    asked = ["X >= 0", "apart X Y", "9 >= X + Y", "small X", "Y == 2 * X + two"]
    assert [s.texts["Y"] for s in asker.solutions(*asked)] == ["2", "4"]
    assert outcomes
    assert None not in outcomes


@pytest.mark.parametrize("domain", DOMAINS)
def test_a_shared_expression_is_not_read_as_a_tree(use, domain):
    doublings = " ".join(f"a{n + 1} = a{n} + a{n}." for n in range(80))
    text = f"{asker_for(use, domain).text} a0 = 1. {doublings} %solve p : a80 >= a79 + 1."
    assert kinds(text) == []


def test_a_tableau_built_row_by_row_agrees_with_trying_every_point():
    rng = random.Random(0)
    box = [{at: sign, CONSTANT: 2} for at in range(3) for sign in (1, -1)]
    for _ in range(150):
        tableau, rows = Tableau([], Budget(10**9)), []
        points = list(product(range(-2, 3), repeat=3))
        extra = [{key: rng.randint(-7, 7) for key in (0, 1, 2, CONSTANT)} for _ in range(5)]
        for row in box + extra:
            rows.append({**{key: factor for key, factor in row.items() if factor}, EPSILON: -1})
            tableau = tableau.copy()
            tableau.add(rows[-1])
            is_strict = Tableau(rows, tableau.budget).conflict() is None
            assert (tableau.repair() is None) == is_strict
            points = [
                point
                for point in points
                if sum(row.get(at, 0) * point[at] for at in range(3)) + row[CONSTANT] >= 0
            ]
            if tableau.repair(False) is not None:
                assert not points
                break
            assert find_integer_solution(tableau) in (None, bool(points))
