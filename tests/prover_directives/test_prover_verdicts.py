"""What `%prove`, `%establish` and `%assert` accept, and the status that they leave."""

import pytest
from support import NAT, kinds, load

from lfpy.prover import strategies
from totality.kernel.proofs import Return
from totality.proving.divisions import Then

STEPS = 500_000  # So that a search that must fail does so quickly.

PLUS = f"""{NAT}
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
%theorem right : forall {{N:nat}} exists {{D:plus N z N}} true.
"""
VOID = """
void : type.
t : type.
%theorem empty : forall {X:t} exists {V:void} true.
"""
# Only a lemma can give a `secret`.
SECRET = f"""{NAT}
secret : nat -> type.
%theorem given : forall {{N:nat}} exists {{D:secret N}} true.
%theorem wanted : exists {{D:secret (s z)}} true.
"""


def outcome(text, **flags):
    report = load(text, steps=STEPS, **flags)[1]
    statuses = {theorem.family.name: theorem.status for theorem in report.theorems}
    return [error.kind for error in report.errors], statuses


def lemmas_offered(monkeypatch, text, **flags):
    """Those that the last search of `text` is given."""
    offered, find = [], strategies.find_proof

    def spy(facts, members, lemmas, budget):
        offered[:] = [lemma.family.name for lemma in lemmas]
        return find(facts, members, lemmas, budget)

    monkeypatch.setattr(strategies, "find_proof", spy)
    outcome(text, **flags)
    return offered


@pytest.mark.parametrize("directive", ["%prove 3", "%establish 3", "%prove 0"])
def test_induction(directive):
    assert outcome(f"{PLUS} {directive} N (right N _).") == ([], {"right": "proved"})


def test_the_order_is_obeyed():
    report = load(PLUS + "%prove 3 {} (right _ _).", steps=STEPS)[1]
    assert [(e.kind, e.message) for e in report.errors] == [
        ("prover", "no proof of `right` was found")
    ]
    assert report.errors[0].notes[0].startswith("this goal remains:")
    assert [theorem.status for theorem in report.theorems] == ["failed"]


def test_mutual_induction():
    text = f"""{NAT}
    even : nat -> type. odd : nat -> type.
    ez : even z. es : odd N -> even (s N). os : even N -> odd (s N).
    even' : nat -> type. odd' : nat -> type.
    ez' : even' z. es' : odd' N -> even' (s N). os' : even' N -> odd' (s N).
    %theorem a : forall* {{N}} forall {{D:even N}} exists {{E:even' N}} true.
    %theorem b : forall* {{N}} forall {{D:odd N}} exists {{E:odd' N}} true.
    %prove 3 (D E) (a D _) (b E _)."""
    assert outcome(text) == ([], {"a": "proved", "b": "proved"})


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("%prove 3 {} (plus _ _ _).", "mode"),
        ("%assert (plus _ _ _).", "mode"),
        ("%mode plus +M *N -P. %prove 3 {} (plus _ _ _).", "mode"),
        ("q : nat -> type. %mode q *N. %assert (q _).", "mode"),
        ("%prove 3 D (right N D).", "mode"),
        ("%prove 3 N (right N).", "prover"),
        ("%establish 3 N (right N _ _).", "prover"),
        ("%prove 3 X (right N _).", "prover"),
        ("%prove 3 N (right N N).", "prover"),
        ("%prove 3 {}.", "prover"),
        ("%prove many N (right N _).", "syntax"),
        ("%prove 3 {} (z).", "type"),
        ("%prove 3 {} (missing _).", "type"),
    ],
)
def test_faulty_directives(text, kind):
    assert kinds(PLUS + text, unsafe=True)[-1:] == [kind]


def test_a_false_theorem_gets_a_counterexample_and_no_search(monkeypatch):
    monkeypatch.setattr(strategies, "find_proof", None)
    text = PLUS + "%theorem bad : forall {N:nat} exists {D:plus N N N} true. %prove 3 N (bad N _)."
    (error,) = load(text)[1].errors
    assert (error.kind, error.message) == ("prover", "`bad` has no proof: the theorem is false")
    assert error.notes[0] == "for this input\n  N = s z : nat"


def test_the_kernel_refuses_a_wrong_proof(monkeypatch):
    class Wrong:
        uses = ()

        def strategies(self, statements):
            return [Then(Return([statements[0].binders[0].type]))]

    monkeypatch.setattr(strategies, "find_proof", lambda *_: Wrong())
    assert outcome(PLUS + "%prove 3 N (right N _).") == (["prover"], {"right": "failed"})


def test_an_assertion_is_an_axiom():
    text = SECRET + "%assert (given _ _). %prove 2 {} (wanted _)."
    report = load(text, unsafe=True)[1]
    assert [(t.status, [a.text for a in t.axioms]) for t in report.theorems] == 2 * [
        ("trusted", ["%assert (given _ _)."])
    ]
    assert outcome(text) == (["unsafe", "prover"], {"wanted": "failed"})


def test_after_a_failure_only_a_false_theorem_is_another_error():
    text = PLUS + "%prove 3 {} (right _ _)."
    text += "%theorem user : forall {N:nat} exists {D:plus N z N} true. %prove 3 {} (user _ _)."
    text += "%theorem easy : exists {D:plus z z z} true. %prove 3 {} (easy _)."
    text += "%theorem bad : exists {D:plus z z (s z)} true. %prove 3 {} (bad _)."
    statuses = {"right": "failed", "user": "unproved", "easy": "proved", "bad": "failed"}
    assert outcome(text) == (["prover", "prover"], statuses)


def test_an_unused_assertion_costs_no_trust():
    text = PLUS + "secret : type. %theorem a : exists {D:secret} true. %assert (a _)."
    found = outcome(text + "%prove 3 N (right N _).", unsafe=True)
    assert found == ([], {"a": "trusted", "right": "proved"})


@pytest.mark.parametrize(
    ("directive", "offered"),
    [
        ("%prove 3 N (right N _).", ["right"]),
        ("%assert (right _ _).", ["right"]),
        ("%trustme %prove 3 N (right N _).", ["right"]),
        ("%establish 3 N (right N _).", []),
        ("%prove 3 {} (right _ _).", []),
        ("%trustme %prove 3 {} (right _ _).", []),
        ("%prove 3 N (right N _). more : plus z z (s z).", []),
        ("%assert (right _ _). more : nat.", []),
        ("%prove 3 N (right N _). other : type. %subord (other nat).", []),
        ("%prove 3 N (right N _). other : type. more : other. - : right z plus/z.", ["right"]),
        ("%mode plus +M +N -P. %worlds () (plus _ _ _). %total M (plus M _ _).", ["plus"]),
        ("%mode plus +M +N -P. %worlds () (plus _ _ _). %total M (plus M _ _). %thaw plus.", []),
    ],
)
def test_what_becomes_a_lemma(monkeypatch, directive, offered):
    text = f"{PLUS} {directive} %theorem last : true. %prove 1 {{}} (last)."
    assert lemmas_offered(monkeypatch, text, unsafe=True) == offered


def test_trustme():
    text = PLUS + "%trustme %prove 3 "
    assert outcome(text + "N (right N _).", unsafe=True) == ([], {"right": "proved"})
    assert outcome(text + "{} (right _ _).", unsafe=True) == ([], {"right": "trusted"})
    assert outcome(text + "N (right N _).")[0] == ["unsafe"]


def test_a_total_is_a_lemma_and_passes_on_its_status():
    total = "%mode plus +M +N -P. %worlds () (plus _ _ _). {} %total {} (plus M _ _)."
    user = (
        "%theorem sum : forall {M} {N} exists {P} {D:plus M N P} true. %prove 2 {} (sum _ _ _ _)."
    )
    assert outcome(PLUS + total.format("", "M") + user)[1]["sum"] == "proved"
    trusted = PLUS + total.format("%trustme", "{}") + user
    assert outcome(trusted, unsafe=True)[1]["sum"] == "trusted"
    failed = outcome(PLUS + total.format("", "{}") + user)
    assert failed == (["termination"], {"plus": "failed", "sum": "unproved"})


def test_an_assertion_does_not_lower_a_total():
    text = PLUS + "%mode plus +M +N -P. %worlds () (plus _ _ _). %total M (plus M _ _)."
    assert outcome(text + "%assert (plus _ _ _).", unsafe=True) == ([], {"plus": "proved"})


def test_growth_withdraws_a_theorem_with_a_warning():
    text = VOID + "%prove 2 X (empty X _). c : t."
    report = load(text)[1]
    assert [(d.severity, d.span.text) for d in report.diagnostics] == [("warning", "c : t.")]
    assert [theorem.status for theorem in report.theorems] == ["unproved"]
    absurd = "%theorem absurd : exists {V:void} true. %prove 2 {} (absurd _)."
    assert outcome(text + absurd) == (["prover"], {"empty": "unproved", "absurd": "failed"})


def test_growth_under_a_lemma_withdraws_its_users():
    text = f"""{SECRET} key : type. k : key.
    %theorem keyed : forall {{N:nat}} {{K:key}} exists {{D:secret N}} true.
    %assert (keyed _ _ _). %prove 2 {{}} (wanted _)."""
    assert outcome(text, unsafe=True)[1]["wanted"] == "trusted"
    assert outcome(text + "k2 : key.", unsafe=True)[1]["wanted"] == "unproved"


def test_proving_again_mends_a_withdrawal():
    proof = "%prove 3 N (right N _)."
    report = load(f"{PLUS} {proof} more : plus z z (s z). {proof}")[1]
    assert (report.diagnostics, [theorem.status for theorem in report.theorems]) == ([], ["proved"])


def test_a_lemma_holds_only_in_its_world():
    text = VOID + "%prove 2 X (empty X _)."
    text += "%theorem open : forallG (pi {x:t}) forall {X:t} exists {V:void} true."
    found = outcome(text + "%prove 2 X (open X _).")
    assert found == (["prover"], {"empty": "proved", "open": "failed"})


def test_each_theorem_has_its_own_world():
    other = "%theorem other : forallG (pi {x:t}) true."
    assert outcome(f"{VOID} {other} %prove 2 X (empty X _).") == ([], {"empty": "proved"})
    worlds = "%block b : block {x:t}. %worlds (b) (empty _ _)."
    assert outcome(f"{VOID} {worlds} %prove 2 X (empty X _).")[0] == ["prover"]


def test_induction_under_binders():
    text = """
    tm : type. lam : (tm -> tm) -> tm. app : tm -> tm -> tm.
    same : tm -> type.
    same/lam : ({x} same x -> same (M x)) -> same (lam M).
    same/app : same M -> same N -> same (app M N).
    %theorem all : forallG (pi {x:tm} {d:same x}) forall {M:tm} exists {D:same M} true.
    %prove 4 M (all M _)."""
    assert outcome(text) == ([], {"all": "proved"})


def test_a_world_may_not_extend_a_frozen_family():
    text = f"{NAT} t : type. %freeze nat. %theorem a : forallG (pi {{f:t -> nat}}) true."
    assert (kinds(text), kinds(text + "%prove 1 {} (a).")) == ([], ["freeze"])


def test_the_named_family_is_left_as_it_was():
    """The lemma's families would be frozen with it, were they below it."""
    text = f"""{SECRET} key : type. k : key.
    %theorem keyed : forall {{N:nat}} {{K:key}} exists {{D:secret N}} true.
    %assert (keyed _ _ _). %prove 2 {{}} (wanted _).
    %query 0 * wanted D. %worlds () (wanted _). %prove 2 {{}} (wanted _). k2 : key."""
    assert outcome(text, unsafe=True)[0] == []
    total = "%prove 3 N (right N _). %worlds () (right _ _). %total N (right N _)."
    assert outcome(PLUS + total) == (["coverage"], {"right": "failed"})


def test_a_refused_rule_leaves_the_theorem_in_doubt():
    found = outcome(VOID + "c : t -> misspelt -> t. %prove 2 X (empty X _).")
    assert found == (["type"], {"empty": "unproved"})
