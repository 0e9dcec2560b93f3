"""Attempts to prove that an empty type has an element."""

import pytest
from support import load

BASE = """
unit : type. u : unit. void : type. absurd : type.
"""
LEMMA = "lemma : unit -> void -> type. %mode lemma +U -V.\n"
CLOSE = "%worlds () (lemma _ _). %total {} (lemma _ _).\n"
USE = """
bad : void -> type. %mode bad -V. - : bad V <- lemma u V. %worlds () (bad _). %total {} (bad _).
"""
EMPTY = "no : void -> absurd -> type. %mode no +V -A. %worlds () (no _ _). %total {} (no _ _).\n"

FALSE_CLAIMS = {
    "a theorem that outlives its body": f"{LEMMA} %sig S = {{ v : void. - : lemma U v. {CLOSE} }}."
    + USE,
    "claimed again after the body": f"{LEMMA} %sig S = {{ v : void. - : lemma U v. {CLOSE} }}."
    f"%total {{}} (lemma _ _). {USE}",
    "a clause that is gone": f"{LEMMA} %sig S = {{ v : void. - : lemma U v. }}. {CLOSE}{USE}",
    "a hidden witness": "%sig S = { v : void. d = v. }. %theorem bad : exists {V:void} true. "
    "%prove 3 {} (bad _).",
    "a hidden lemma": "%sig S = { v : void. %theorem l : exists {V:void} true. %prove 3 {} (l _)."
    " }. %theorem bad : exists {V:void} true. %prove 3 {} (bad _).",
    "a hidden total": f"%sig S = {{ v : void. {LEMMA} - : lemma U v. {CLOSE} }}."
    "%theorem bad : exists {V:void} true. %prove 3 {} (bad _).",
    "a copy is not total": "%sig S = { t : type. f : t -> void -> type. %mode f +T -V. "
    "%worlds () (f _ _). %total {} (f _ _). }. %include S %where { t := unit. }. %mode f +T -V. "
    "bad : void -> type. %mode bad -V. - : bad V <- f u V. %worlds () (f _ _) (bad _). "
    "%total {} (bad _).",
}
GROWTH = {
    "a copy": "%sig S = { v : void. }. EMPTY %struct A : S.",
    "a family's value": "%sig S = { t : type. v : t. }. EMPTY %struct A : S %where { t := void. }.",
    "a signature's value": "%sig S = { t : type. v : t. }. EMPTY %sig T = S %where { t := void. }.",
    "a body": "EMPTY %sig S = { v : void. }.",
    "frozen in a body": "%sig S = { EMPTY }. v : void.",
    "a block's edge": "%sig S = { t : type. %block b : block {f:unit -> t}. }. EMPTY "
    "%struct A : S %where { t := void. }.",
    "after a body's clauses end": "%sig S = { v : void. %freeze void. }. %include S.",
}


def proved(report):
    return {t.family.name for t in report.theorems if t.status == "proved"}


@pytest.mark.parametrize("name", FALSE_CLAIMS)
@pytest.mark.parametrize("twelf_compat", [False, True])
def test_no_false_claim_is_proved(name, twelf_compat):
    report = load(BASE + FALSE_CLAIMS[name], twelf_compat=twelf_compat)[1]
    assert not proved(report) & {"bad", "lemma", "l"}
    assert report.errors or twelf_compat
    assert not {found.kind for found in report.errors} & {"syntax", "type", "internal"}


@pytest.mark.parametrize("name", GROWTH)
def test_a_frozen_family_does_not_grow(name):
    report = load(BASE + GROWTH[name].replace("EMPTY", EMPTY))[1]
    assert [found.kind for found in report.errors] == ["freeze"]


def test_a_copy_withdraws_what_the_prover_proved():
    claim = "%theorem no : forall {V:void} exists {A:absurd} true. %prove 3 V (no V _).\n"
    text = f"{BASE} %sig S = {{ t : type. v : t. }}. {claim}"
    assert proved(load(text)[1]) == {"no"}
    assert proved(load(text + "%struct A : S %where { t := void. }.")[1]) == set()


def test_a_theorem_about_a_body_alone_stands():
    own = "t : type. c : t. f : t -> type. %mode f +T. - : f c. %worlds () (f _). %total {} (f _)."
    report = load(f"{BASE} %sig S = {{ v : void. {own} }}. {EMPTY}")[1]
    assert (proved(report), report.diagnostics) == ({"f", "no"}, [])
