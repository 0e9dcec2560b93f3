"""`%query`, `%solve`, `%define` and the directives that name families."""

import re

import pytest
from support import NAT, ROOT, errors, kinds, load

from lfpy.loader.state import Options
from lfpy.syntax.printer import show_declaration

PLUS = f"""{NAT}
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
"""


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ("2 *", None),
        ("2 5", None),
        ("5 2", None),
        ("* 2", None),
        ("1 1", None),
        ("9 0", None),
        ("1 2", "expected 1 solution, but found at least 2"),
        ("0 *", "expected no solution, but found 2"),
        ("3 *", "expected 3 solutions, but found 2"),
        ("* 3", "expected 3 solutions, but found 2"),
        ("* *", "`%query * *` never passes; it found 2"),
    ],
)
def test_counting(bounds, message):
    found = errors(f"{PLUS} %query {bounds} plus X Y (s z).")
    assert [(e.kind, e.message) for e in found] == ([("query", message)] if message else [])


def test_too_many_solutions_is_an_answer_even_if_they_never_end():
    [error] = errors(f"{PLUS} %query 1 * nat.")
    assert error.message == "expected 1 solution, but found at least 1001"


def test_a_skipped_query_is_still_typed():
    assert kinds(f"{PLUS} %query 0 0 plus s z z.") == ["type"]


def test_a_query_sees_only_what_is_above_it():
    text = f"{PLUS} %query 2 * plus X Y (s z). %deterministic plus. %query 1 * plus X Y (s z)."
    assert kinds(f"{text} p : type. %query 0 * p. c : p. %query 1 * p.") == []


@pytest.mark.parametrize("directive", ["%query 1 *", "%solve d :"])
def test_a_failure_says_where_the_search_got_stuck(directive):
    [error] = errors(f"{PLUS} {directive} plus (s (s z)) N (s z).")
    assert error.kind == "query"
    assert error.notes == ["the deepest subgoal that nothing matches is `plus (s z) N z`"]


@pytest.mark.parametrize("directive", ["%query 1 *", "%solve d :", "%querytabled 1 *"])
def test_an_endless_search_is_a_limit_error(directive):
    options = Options()
    options.limits.search_steps = 5000
    [error] = errors(f"p : type. c : p <- p. {directive} p.", options)
    assert error.kind == "limit"
    assert error.help == ["`--max-search-steps` raises this limit"]


def test_output_uses_the_names_at_the_query():
    session, _ = load(f"{PLUS} %query 2 * D : plus X _ (s z). s : type.")
    assert session.state.steps[-2].jobs[0].output == [
        "solution 1",
        "  X = z",
        "  D = plus/z",
        "solution 2",
        "  X = s z",
        "  D = plus/s plus/z",
    ]
    assert session.state.development.scope.lookup("s") is session.state.steps[-1].constants[0]


def solved(text):
    session, report = load(text)
    assert report.diagnostics == []
    step, scope = session.state.steps[-1], session.state.development.scope
    assert [job.constant for job in step.jobs] == step.constants
    return [show_declaration(constant, scope) for constant in step.constants]


def test_solve_and_define():
    assert solved(
        f"{PLUS} %define two = N %define m : nat = s N %solve d : plus (s z) (s z) N."
    ) == [
        "two : nat = s (s z).",
        "m : nat = s (s (s z)).",
        "d : plus (s z) (s z) (s (s z)) = plus/s plus/z.",
    ]


def test_solve_generalises_what_is_open():
    [text] = solved(f"{PLUS} %solve d : {{n}} plus z n n -> plus (s z) n _.")
    assert text.endswith("plus (s z) n (s n) = [n:nat] [u:plus z n n] plus/s u.")
    assert kinds(f"{PLUS} %solve d : plus (s z) N _. e : plus (s z) z (s z) = d.") == []


def test_a_solution_that_is_not_strict_is_an_abbreviation():
    assert solved("p : type. %solve d : p -> p.") == ["%abbrev d : p -> p = [u:p] u."]


def test_a_solved_constant_is_no_clause():
    assert kinds(f"{PLUS} %solve d : plus z z z. %query 1 * plus z z z.") == []


def test_solve_refuses_equations_that_are_left():
    text = f"{PLUS} %query 1 * plus z (F z) (s z)."
    assert kinds(text) == []
    assert kinds(f"{text} %solve _ : plus z (F z) (s z).") == ["type"]


def test_a_failed_solve_causes_no_further_errors():
    assert kinds(f"{PLUS} %define n = N %solve d : plus (s N) z z. m = s n. e = d.") == ["query"]


def test_trustme_excuses_a_query():
    assert kinds(f"{PLUS} %trustme %query 7 * plus z z z.", unsafe=True) == []


@pytest.mark.parametrize("text", ["%deterministic z.", "%tabled z.", "%compile plus."])
def test_a_directive_without_effect_is_a_warning(text):
    _, report = load(PLUS + text)
    assert report.ok
    [warning] = report.diagnostics
    assert "no effect" in warning.message


@pytest.mark.parametrize("keyword", ["deterministic", "tabled", "keepTable", "compile"])
def test_the_family_must_be_declared(keyword):
    assert kinds(f"%{keyword} missing.") == ["type"]


def test_the_examples_of_the_manual_pass():
    text = (ROOT / "docs" / "search.md").read_text("utf-8")
    examples = re.findall(r"```twelf\n(.*?)```", text, re.S)
    assert len(examples) == 3
    assert load("".join(examples))[1].diagnostics == []
