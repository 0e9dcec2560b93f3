"""Splits, premises and fillings. In each text, a `|` is the cursor."""

import pytest
from goal_samples import ARG, BETA, LAMBDA, preservation
from support import NAT, errors, load

from lfpy.explain.tools.source_text import edited_text
from lfpy.goals.actions import rewrites
from lfpy.goals.sites import Site
from lfpy.running.stack import run_deep
from lfpy.syntax.source import Span

PLUS = NAT + (
    "plus : nat -> nat -> nat -> type. plus/z : plus z N N.\n"
    "plus/s : plus (s M) N (s P) <- plus M N P.\n"
    "right : plus M N P -> plus M (s N) (s P) -> type. %mode right +D -E.\n"
    "- : right plus/z plus/z. - : right (plus/s D) (plus/s E) <- right D E.\n"
    "%worlds () (right _ _). %total D (right D _).\n"
)
REFL = LAMBDA + (
    "eq : exp -> exp -> type. eq/triv : eq triv triv.\n"
    "eq/lam : eq (lam T E) (lam T F) <- ({x} eq x x -> eq (E x) (F x)).\n"
    "eq/app : eq (app A B) (app C D) <- eq A C <- eq B D.\n"
    "refl : {E} eq E E -> type. %mode refl +E -D.\n"
    "CLAUSE\n%block var : block {x:exp} {d:eq x x} {r:refl x d}.\n"
    "%worlds (var) (refl _ _). %total E (refl E _).\n"
)


def offered(marked):
    """By title, the whole text after each rewrite."""
    offset, text = marked.index("|"), marked.replace("|", "")
    state = load(text)[0].state
    step = next(step for step in state.steps if step.span.start <= offset < step.span.end)

    def find():
        site = Site(state, step)
        with site.entered():
            return rewrites(site, site.read(), offset)

    whole = Span(step.span.source, 0, len(text))
    return {found.title: edited_text(whole, found.edits)[0] for found in run_deep(find)}


def filled(marked):
    return next(text for title, text in offered(marked).items() if title.startswith("Fill"))


def test_a_split_leaves_out_the_impossible_cases_and_keeps_the_rest_of_the_clause():
    (text,) = offered(preservation("c : pres (of/app D2 |D1) % why\n  (step/fun S) ?f.\n")).values()
    assert text == preservation(
        "c/lam : pres (of/app D2 (of/lam D)) % why\n  (step/fun S) ?f.\n\n"
        "c/app : pres (of/app D2 (of/app D D3)) % why\n  (step/fun S) ?f.\n"
    )


def test_a_clause_without_a_case_is_removed():
    assert offered(preservation("c : pres (of/lam D) |S _.\n")) == {
        "Remove this clause: `S` has no case": preservation()
    }


def test_a_split_says_that_it_leaves_out_a_parameter():
    ((title, text),) = offered(REFL.replace("CLAUSE", "- : refl |E _.")).items()
    assert title == "Split `E` into 3 cases, leaving out that of a parameter"
    assert [error.kind for error in errors(text)] == ["mode"] * 3


def test_a_split_reduces_a_variable_that_is_applied_to_parameters():
    clause = "c : pres (of/app _ (of/lam [y] [d] |D y d)) step/beta (_).\n"
    (text,) = offered(preservation(clause)).values()
    assert "c/var : pres (of/app _ (of/lam [y] [d] d)) step/beta (_).\n" in text


def test_a_split_writes_the_types_that_reconstruction_needs():
    text = NAT + (
        "v : nat -> type. nil : v N. cons : v N -> v N.\n"
        "len : v N -> nat -> type. %mode len +V -L. c : len (cons |V) _ <- len V L.\n"
    )
    (new,) = offered(text).values()
    assert "c/nil : len (cons (nil : v N)) _ <- len (nil : v N) L.\n" in new
    assert all(error.goal for error in errors(new))


def test_explicit_binders_give_way_to_a_split():
    (text,) = offered(preservation("c : {D:of E T} {S:step E F} pres D |S ?f.\n")).values()
    assert "c/beta : pres D step/beta ?f.\n" in text


@pytest.mark.parametrize(
    "clause",
    [
        "c : pres (of/app D2 D1) (step/fun |S) (of/app D2 F) <- pres D1 S F.\n",  # It is finished.
        "c : pres (of/app D2 |D1) (step/fun D2) _.\n",  # It is ill typed.
    ],
)
def test_no_split_is_offered_that_would_do_harm(clause):
    assert offered(preservation(clause)) == {}


@pytest.mark.parametrize(
    "clause",
    [
        "c : pres (of/app D2 D1) (step/fun S) |_.",
        "c : pres (of/app _ _) (step/fun _) |?f.",
        "c : pres (of/app D2 D1) (step/fun S) (of/app |_ _).",
        "c : pres (of/app D2 D1) (step/fun S) (of/app D2 F) <- pres |?d S F.",
        "c : pres D1 S G -> pres (of/app D2 D1) (step/fun S) |_.",
    ],
)
def test_a_filling_finishes_the_proof(clause):
    _, report = load(filled(preservation(f"{clause}\n{ARG}{BETA}")))
    assert (report.diagnostics, [t.status for t in report.theorems]) == ([], ["proved"])


def test_a_filling_goes_under_binders():
    others = (
        "- : refl triv eq/triv. - : refl (app A B) (eq/app E D) <- refl A D <- refl B E.\n"
        "- : refl (lam T E) |_."
    )
    assert errors(filled(REFL.replace("CLAUSE", others))) == []


def test_a_lemma_is_added_where_the_clause_has_its_premises():
    theorem = (
        "twice : plus M N P -> plus M (s (s N)) (s (s P)) -> type. %mode twice +D -E.\n"
        "- : right D E -> twice D {}.\n%worlds () (twice _ _). %total {{}} (twice _ _).\n"
    )
    found = offered(PLUS + theorem.format("|_"))
    assert "- : right E D1 -> right D E -> twice D _." in found["Add a lemma: right E D1"]


def test_a_lemma_that_comes_later_is_not_offered():
    early = PLUS.replace("right :", "t : plus M N P -> plus M (s N) (s P) -> type.\n|right :", 1)
    text = (
        early.replace("|", "%mode t +D -E. - : t D |_.\n")
        + "%worlds () (t _ _). %total {} (t _ _)."
    )
    assert offered(text) == {}


def test_a_goal_that_cannot_be_filled_offers_the_splits_with_one_case():
    assert list(offered(preservation("c : pres D (step/fun S) |_.\n"))) == [
        "Split `D` into 1 case: `of/app`",
        "Add the induction hypothesis: pres ? S D1",
    ]


def test_a_goal_in_an_impossible_case_offers_to_remove_it():
    found = offered(preservation("c : pres (of/lam D) S |_.\n"))
    assert found["Remove this clause: `S` has no case"] == preservation()


@pytest.mark.parametrize(
    ("marked", "reason"),
    [
        (preservation("c : pres (of/app D2 D1) (step/fun S) _ <- pres D1 S |F.\n"), "a lemma"),
        (
            NAT + "v : nat -> type. at : {F:nat -> nat} {N} v (F N).\n"
            "t : v z -> nat -> type. %mode t +D -N. c : t |D _.\n",
            "too vague",
        ),
    ],
)
def test_a_split_that_cannot_be_made_changes_nothing_and_says_why(marked, reason):
    ((title, text),) = offered(marked).items()
    assert title.startswith("Cannot split")
    assert reason in title
    assert text == marked.replace("|", "")


def test_a_split_ties_the_types_in_a_premise_to_those_of_the_inputs():
    text = NAT + (
        "tm : nat -> type. k : tm z. w : tm z -> tm z.\n"
        "size : (tm N -> tm z) -> nat -> type. %mode size +F -S.\n"
        "c : size ([x] w (|F x)) _ <- size F S.\n"
    )
    ((title, new),) = offered(text).items()
    assert title == "Split `F` into 3 cases"
    assert new.count("<- size") == 3
    assert [bool(error.goal) for error in errors(new)] == [True] * 3


@pytest.mark.parametrize(
    ("clause", "short"),
    [
        ("c : t (w |F) (s (P)) _ <- one Q <- ({x} t (F x) P R).", "t (w ([x] k)) _ _ <- one Q."),
        ("c : ({x} t (F x) P R) -> one Q -> t (w |F) (s P) _.", "one Q -> t (w ([x] k)) _ _."),
        ("c : t (w |F) P _ % why\n  <- ({x} t (F x) P R).", "t (w ([x] k)) _ _ % why\n  ."),
    ],
)
def test_a_split_drops_the_premises_that_fail_in_a_case(clause, short):
    # Nothing in the clause for `k` would tell at which index the premise takes it.
    text = NAT + (
        "tm : nat -> type. k : tm N. w : (tm z -> tm N) -> tm z.\n"
        "one : nat -> type. %mode one -N.\n"
        f"t : tm N -> nat -> nat -> type. %mode t +E -M -P.\n{clause}\n"
    )
    ((title, new),) = offered(text).items()
    assert title == "Split `F` into 3 cases; premises that no longer check are dropped in 1"
    assert f"c/k : {short}\n" in new
    assert all(error.goal for error in errors(new))
