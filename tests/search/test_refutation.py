from itertools import product

import pytest
from support import NAT, load

from lfpy.running.stack import run_deep
from lfpy.search.refutation.counterexamples import Refutation
from lfpy.syntax.printer import show

RELATIONS = """
void : type.
le : nat -> nat -> type. le/z : le z N. le/s : le M N -> le (s M) (s N).
even : nat -> type. even/z : even z. even/ss : even N -> even (s (s N)).
"""
TERMS = """
tm : type. lam : (tm -> tm) -> tm. app : tm -> tm -> tm.
"""


def refute(text, max_size=6, steps=2_000, is_accepted=True):
    """On the family `f`."""
    session, report = load(NAT + text)
    assert report.ok == is_accepted
    development = session.state.development
    mode = session.state.facts.modes.get(development.scope.names.get("f"))
    refutation = Refutation(development, mode, steps)
    run_deep(lambda: refutation.run(max_size, 3_600))
    return refutation


def findings(refutation):
    scope, mode = refutation.program.development.scope, refutation.mode
    shown = [at for at in mode.inputs if at >= mode.family.implicit]
    return [
        (trial.verdict, *(show(trial.args[at], scope) for at in shown))
        for trial in refutation.findings
    ]


def test_a_false_theorem_has_its_smallest_counterexample():
    refutation = refute(RELATIONS + "f : le M N -> le N M -> type. %mode f +A -B.")
    assert findings(refutation) == [("incomplete", "le/z"), ("false", "le/z")]
    assert [trial.size for trial in refutation.findings] == [2, 3]
    assert refutation.findings[0].has_output


def test_a_true_theorem_with_a_missing_clause_is_only_incomplete():
    refutation = refute(
        RELATIONS + "f : {N} le N N -> type. %mode f +N -L. - : f z le/z. - : f (s z) (le/s le/z)."
    )
    assert findings(refutation) == [("incomplete", "s (s z)")]
    assert (refutation.ending, refutation.inputs, refutation.unsettled) == ("size", 6, 0)


def test_a_proved_theorem_has_none():
    refutation = refute(
        RELATIONS + "f : {N} le N N -> type. %mode f +N -L. "
        "- : f z le/z. - : f (s N) (le/s L) <- f N L. %worlds () (f _ _). %total N (f N _)."
    )
    assert (refutation.findings, refutation.inputs, refutation.undecided) == ([], 6, 0)


def closed_terms(size, variables):
    if size == 1:
        return variables
    applications = sum(
        closed_terms(left, variables) * closed_terms(size - 1 - left, variables)
        for left in range(1, size - 1)
    )
    return closed_terms(size - 1, variables + 1) + applications


@pytest.mark.parametrize(("type", "variables"), [("tm", 0), ("(tm -> tm -> tm)", 2)])
def test_each_lambda_term_is_tried_once(type, variables):
    refutation = refute(TERMS + f"f : {type} -> type. %mode f +E. - : f E.", max_size=5)
    assert refutation.inputs == sum(closed_terms(size, variables) for size in range(1, 6))


def test_dependent_inputs_are_well_typed_and_each_is_tried_once():
    refutation = refute(RELATIONS + "f : le M N -> even N -> type. %mode f +L +E. - : f L E.", 7)
    sizes = [m + 1 + n // 2 + 1 for m, n in product(range(20), range(0, 20, 2)) if m <= n]
    assert refutation.inputs == sum(size <= 7 for size in sizes)


def test_equations_outside_the_pattern_fragment_lose_no_input():
    text = """
        t : type. a : t. b : t.
        at : t -> type. at/ : {F : t -> t} {X : t} at (F X).
        f : at a -> type. %mode f +D. - : f D.
    """
    refutation = refute(text)
    # `[x] a` with either argument, and `[x] x` with `a`.
    assert (refutation.inputs, refutation.ending, refutation.is_partial) == (3, "exhausted", False)


def test_a_counterexample_may_be_a_function():
    text = """
        closed : (tm -> tm) -> type. closed/ : closed [x] E.
        f : {E} closed E -> type. %mode f +E -C. - : f ([x] E) closed/.
    """
    assert findings(refute(TERMS + text)) == [("false", "[x] x")]


@pytest.mark.parametrize(
    "output",
    [
        "(void -> void)",  # Its only term is a variable.
        "((nat -> void) -> void)",
        "hidden",  # Its only constructor is declared through a definition.
        "loop",  # Depth-first search never reaches its second rule.
        "first (s z)",  # `%deterministic` cuts its only derivation off.
    ],
)
def test_an_output_that_logic_programming_may_miss_is_found(output):
    text = f"""
        hidden : type. alias : type = nat -> hidden. through : alias.
        loop : type. loop/again : loop -> loop. loop/end : loop.
        any : nat -> type. %deterministic any. any/0 : any z. any/1 : any (s z).
        same : nat -> nat -> type. same/ : same N N.
        first : nat -> type. first/ : first N <- any M <- same M N.
        f : {output} -> type. %mode f -X.
    """
    (trial,) = refute(RELATIONS + text).findings
    assert (trial.verdict, trial.has_output) == ("incomplete", True)


def test_a_cut_is_no_gap_in_a_proof():
    text = """
        any : nat -> type. %mode any -N. %deterministic any. - : any z. - : any (s z).
        g : nat -> type. %mode g +N. - : g (s z).
        f : type. %mode f. - : f <- any N <- g N.
    """
    assert refute(text).findings == []


@pytest.mark.parametrize("output", ["({x : nat} even x)", "(nat -> void)", "even (s (s (s z)))"])
def test_an_empty_output_type_makes_the_theorem_false(output):
    assert findings(refute(RELATIONS + f"f : {output} -> type. %mode f -X.")) == [("false",)]


def test_outputs_must_exist_together():
    text = "f : even N -> le (s z) N -> le N (s z) -> type. %mode f -E -A -B."
    assert findings(refute(RELATIONS + text)) == [("false",)]


def test_an_output_that_the_clauses_leave_open_must_exist():
    text = "f : void -> type. - : f X. %mode f -X."
    assert findings(refute(RELATIONS + text, is_accepted=False)) == [("false",)]


def test_a_search_that_does_not_end_shows_nothing():
    text = """
        endless : type. more : endless -> endless.
        f : nat -> endless -> type. %mode f +N -E. - : f N E <- f (s N) E.
    """
    refutation = refute(text, max_size=2, steps=300)
    assert (refutation.findings, refutation.inputs, refutation.undecided) == ([], 2, 2)


def test_an_output_too_large_to_find_is_not_called_missing():
    large = "(s " * 40 + "z" + ")" * 40
    (trial,) = refute(RELATIONS + f"f : even {large} -> type. %mode f -E.", steps=30).findings
    assert (trial.verdict, trial.has_output) == ("incomplete", False)


def test_a_literal_that_was_not_tried_may_be_the_output():
    text = """
        %use inequality/rationals.
        f : {X} X > 1000 -> type. %mode f -X -P.
    """
    (trial,) = refute(text).findings
    assert trial.verdict == "incomplete"


def test_literals_are_sampled_and_that_is_said():
    refutation = refute('%use equality/strings. f : string -> type. %mode f +S. - : f "".')
    assert findings(refutation) == [("incomplete", '"a"')]
    assert refutation.is_partial
