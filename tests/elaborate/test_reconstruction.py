import pytest
from support import NAT, kinds, load

import lfpy as api
from lfpy.syntax.printer import show_declaration

PRELUDE = NAT + "%name nat N. ev : nat -> type. eq : nat -> nat -> type. rf : eq K K.\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("c : ev A <- ev B <- ev C.", "{C:nat} {B:nat} {A:nat} ev C -> ev B -> ev A"),
        ("c : ev A -> type.", "{A:nat} ev A -> type"),
        ("c : {x} eq x _.", "{N1:nat -> nat} {x:nat} eq x (N1 x)"),
        ("c : nat -> ev _.", "{N1:nat} nat -> ev N1"),
        ("c : ev _ -> ev N1.", "{N2:nat} {N1:nat} ev N2 -> ev N1"),
        ("t : ev A -> type. c : t D.", "{N1:nat} {D:ev N1} t N1 D"),
        ("t : eq A B -> type. c : t (rf : eq z _).", "t z z (rf z)"),
        ("c = s.", "nat -> nat = [n:nat] s n"),
        ("un = nat -> nat. g : un. c : ev (g z).", "ev (g z)"),
        ("%abbrev two = [x] s (s x). c : ev (two z).", "ev (s (s z))"),
        ("one = s z. c : eq one (s z) = rf.", "eq one (s z) = rf one"),
        (
            "%theorem c : forall* {n} forall {d:ev n} exists {m:nat} true.",
            "{n:nat} ev n -> nat -> type",
        ),
    ],
)
def test_reconstructs(text, expected):
    session, report = load(PRELUDE + text)
    assert report.ok
    scope = session.state.development.scope
    assert show_declaration(scope.lookup("c"), scope, True) == f"c : {expected}."


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("c : ev nil.", "type"),
        ("c : ev z z.", "type"),
        ("c : ev.", "type"),
        ("c : z.", "type"),
        ("c : X -> nat.", "type"),
        ("c : type -> nat.", "type"),
        ("c = type.", "type"),
        ("c : {x} ev z.", "type"),
        ("c : ev (F X).", "type"),
        ("c : nat -> _.", "type"),
        ("c : ev (X X).", "type"),
        ("c : eq z A = rf.", "type"),
        ("t : ev A -> type. c : {x} t (D : ev x).", "type"),
        ("t : ev z -> type. c : t (D z).", "type"),
        ("at : {n} ev n -> type. g : ev A -> nat. c : at (g D) D.", "type"),
        ("c = [x:nat] z.", "type"),
        ("c = [x:nat] x.", "type"),
        ("c = [g:nat -> nat] s (g z).", "type"),
        ("%block b : block {d:ev A}.", "type"),
        ("%block b : block {x:nat}. c : ev b.", "type"),
        ("%infix left 1 s.", "type"),
        ("%freeze nat z.", "type"),
        ("%freeze ev. c : nat.", "freeze"),
        ("t : type. %freeze nat. %subord (t nat).", "freeze"),
        ("t : type. %freeze t. c : (t -> t) -> type.", "freeze"),
        ("%worlds () (ev _). %worlds () (nat).", "freeze"),
        ("%thaw nat.", "unsafe"),
        ("%trustme c : nat.", "unsafe"),
        ("%fquery ev z.", "unsupported"),
        ("_ : nat.", "syntax"),
    ],
)
def test_refuses(text, kind):
    assert kinds(PRELUDE + text) == [kind]


@pytest.mark.parametrize(
    "text",
    [
        "%abbrev c = [x:nat] z.",
        "%freeze nat. c = s z. t : nat -> type.",
        "t : ev z -> type. c : t ((D : nat -> ev z) z).",
        "c : _ = z.",
        "k : ev (G z). %abbrev drop = [d:ev (s z)] z. c : ev (drop k).",
    ],
)
def test_accepts(text):
    assert kinds(PRELUDE + text) == []


def test_trustme_keeps_a_frozen_clause_but_no_ill_typed_one():
    assert kinds(PRELUDE + "%freeze nat. %trustme w : nat. c : ev w.", unsafe=True) == []
    assert kinds(PRELUDE + "%trustme w : ev ev. c = w.", unsafe=True) == ["type"]


@pytest.mark.parametrize(
    ("directive", "stem"), [("%name ok Okay.", "okay"), ("%name ok K h.", "h")]
)
def test_an_assumption_in_a_proof_takes_the_stem_of_its_family(directive, stem):
    signature = api.load(
        text=f"tm : type. lam : (tm -> tm) -> tm. ok : tm -> type. {directive} "
        "ok/lam : ok (lam F) <- ({x} ok x -> ok (F x))."
    )
    proof = next(signature.query("ok (lam [x] x)", proofs=True)).proof
    assert proof == f"ok/lam ([x] [{stem}] {stem})"
