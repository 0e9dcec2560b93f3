"""Tabled search that leaves out the hypotheses that a goal cannot use."""

import pytest
from support import load

from lfpy.kernel.checker import Checker
from lfpy.loader.search_directives import program_of
from lfpy.search.queries import read_query

GRAPH = """
node : type.  a : node.  b : node.  junk : node -> type.  key : type.
edge : node -> node -> type.  ab : edge a b.
path : node -> node -> type.  %tabled path.
one : path X Y <- edge X Y.
two : path X Z <- path X Y <- path Y Z.
"""


def answers(source, goal, strengthens):
    """Each proof is checked."""
    session, report = load(source)
    assert report.ok
    program = program_of(session.state)
    program.strengthens = strengthens
    found = []
    for solution in read_query(program, goal).tabled_solutions(True):
        checker = Checker(program.budget())
        checker.check(solution.proof, solution.goal)
        found.append(tuple(solution.texts.values()))
    return sorted(found)


@pytest.mark.parametrize(
    "goal",
    [
        "junk a -> edge b a -> junk b -> edge b a -> path a X",
        "{x} junk x -> edge b x -> {y:node} junk y -> path a x",
        "{x} edge x a -> {y} junk y -> path x (Y x y)",
        "key -> (key -> edge b a) -> {y} junk y -> path b b",
    ],
)
def test_the_answers_are_the_same(goal):
    assert answers(GRAPH, goal, True) == answers(GRAPH, goal, False) != []


def test_an_assumption_stays_if_another_assumption_calls_it():
    source = GRAPH + "around : path b b <- ((key -> edge b a) -> path b b)."
    assert answers(source, "key -> path b b", True) == [()]
    assert answers(source, "path b b", True) == []


def test_a_goal_repeats_under_more_parameters():
    source = GRAPH + "around : path X b <- ({x} junk x -> path X b)."
    assert answers(source, "path a b", True) == [()]
