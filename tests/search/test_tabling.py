"""Tabled search finds each answer once, and ends on cyclic programs."""

import random

import pytest
from support import NAT, load

from lfpy.kernel.checker import Checker
from lfpy.loader.search_directives import program_of
from lfpy.running.stack import run_deep
from lfpy.search.queries import read_query

RULES = {
    "left": "path X Y <- path X Z <- edge Z Y",
    "right": "path X Y <- edge X Z <- path Z Y",
    "double": "path X Y <- path X Z <- path Z Y",
}
CHAIN = [(0, 1), (1, 2), (2, 3), (3, 0)]


def graph(edges, rule="left", size=4):
    nodes = "".join(f"n{n} : node. " for n in range(size))
    facts = "".join(f"e{a}-{b} : edge n{a} n{b}. " for a, b in edges)
    return f"""node : type. {nodes} edge : node -> node -> type. {facts}
    path : node -> node -> type. %tabled path.
    step : {RULES[rule]}. one : path X Y <- edge X Y."""


def solutions(text, goal):
    """All of them. The kernel checks each proof that has nothing open."""
    session, report = load(text)
    assert report.diagnostics == []
    program = program_of(session.state)

    def work():
        found = list(read_query(program, goal).tabled_solutions(proofs=True))
        for solution in found:
            if not solution.unknowns:
                Checker(program.budget()).check(solution.proof, solution.goal)
        return found

    return run_deep(work)


def answers(text, goal):
    return sorted(
        "; ".join([*found.texts.values(), *found.constraint_texts])
        for found in solutions(text, goal)
    )


def last_job(text):
    session, report = load(text)
    assert report.ok
    return session.state.steps[-1].jobs[0]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(4))
def test_reachability_equals_the_transitive_closure(rule, seed):
    pairs = [(a, b) for a in range(6) for b in range(6)]
    edges = random.Random(seed).sample(pairs, 8)
    closure = set(edges)
    for middle in range(6):
        closure |= {(a, b) for a, b in pairs if (a, middle) in closure and (middle, b) in closure}
    text = graph(edges, rule, 6)
    assert answers(text, "path X Y") == sorted(f"n{a}; n{b}" for a, b in closure)
    assert answers(text, "path X X") == sorted(f"n{a}" for a, b in closure if a == b)


def test_goals_under_other_assumptions_are_other_goals():
    text = f"""{graph([(0, 1)])} both : node -> node -> type.
    b : both X Y <- path n0 X <- (edge n1 n2 -> path n0 Y)."""
    assert answers(text, "both X Y") == ["n1; n1", "n1; n2"]


def test_answers_and_proofs_under_parameters_and_assumptions():
    goal = "{a} edge n0 a -> {b} ({c} edge a c -> edge c b) -> edge a n1 -> path n0 (F a b)"
    assert answers(graph([]), goal) == ["[x] [x1] n1", "[x] [x1] x", "[x] [x1] x1"]


def test_each_use_of_an_open_answer_gets_its_own_unknowns():
    text = f"""{NAT} pos : nat -> type. %tabled pos. p : pos (s N).
    eq : nat -> nat -> type. refl : eq N N.
    three : nat -> nat -> type.
    t : three A B <- pos _ <- pos A <- pos B <- eq A (s z) <- eq B (s (s z))."""
    assert answers(text, "three A B") == ["s z; s (s z)"]


def test_a_callers_equations_do_not_narrow_the_table():
    text = f"""{NAT} eq : nat -> nat -> type. refl : eq N N.
    is : (nat -> nat) -> type. %tabled is. i1 : is [x] x. i2 : is [x] s x.
    p : (nat -> nat) -> (nat -> nat) -> type. c : p F G <- eq (F z) z <- is F <- is G."""
    assert answers(text, "p F G") == ["[x] x; [x] s x", "[x] x; [x] x"]


def test_an_answer_keeps_its_equations():
    text = f"""{NAT} eq : nat -> nat -> type. refl : eq N N.
    fix : (nat -> nat) -> type. %tabled fix. f : fix F <- eq (F z) z.
    is : (nat -> nat) -> type. i1 : is [x] x. i2 : is [x] s x.
    p : (nat -> nat) -> type. c : p G <- fix ([x] x) <- fix F <- is F <- fix G <- is G."""
    assert answers(text, "p G") == ["[x] x"]


def test_goals_are_compared_up_to_arithmetic():
    text = """%use inequality/integers.
    fib : integer -> integer -> type. %tabled fib. f0 : fib 0 0. f1 : fib 1 1.
    fn : fib N (A + B) <- N >= 2 <- fib (N - 1) A <- fib (N - 2) B.
    %querytabled * * fib 40 F."""
    assert last_job(text).output == ["solution 1", "  F = 102334155"]


@pytest.mark.parametrize(("bounds", "count"), [("* *", 4), ("2 *", 2), ("* 3", 3), ("* 0", 0)])
def test_the_bounds_are_solutions_and_stages(bounds, count):
    job = last_job(f"{graph(CHAIN)} %querytabled {bounds} path n0 Y.")
    assert (job.found, job.diagnostics) == (count, [])


def test_too_few_solutions_is_a_warning():
    [warning] = last_job(f"{graph(CHAIN)} %querytabled 4 2 path n0 Y.").diagnostics
    assert (warning.severity, warning.message) == ("warning", "expected 4 solutions, but found 2")
    assert warning.notes == ["the search was not complete after stage 2"]


@pytest.mark.parametrize(
    ("between", "first", "count"),
    [
        ("", "* *", 4),
        ("", "* 2", 1),  # A table that is not complete is not kept.
        ("n4 : node. e : edge n0 n4.", "* *", 2),  # Nor is one that a new clause may add to.
    ],
)
def test_keep_table(between, first, count):
    queries = f"%querytabled {first} path n0 Y. {between} %querytabled * 1 path n0 Y."
    job = last_job(f"{graph(CHAIN)} %keepTable path. {queries}")
    assert job.found == count
    assert len(job.output) == 2 * count
