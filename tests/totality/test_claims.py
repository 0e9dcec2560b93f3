"""Each rule of each check, by a claim that it lets pass and a neighbour that it refuses."""

import pytest
from support import NAT, kinds

PRELUDE = (
    NAT
    + """
void : type.
tm : type.  ap : tm -> tm -> tm.  fn : (tm -> tm) -> tm.
lt : nat -> nat -> type.  lt/z : lt z (s N).  lt/s : lt M N -> lt (s M) (s N).
%block var : block {x:tm}.
f : nat -> nat -> type.  %mode f +A -B.
"""
)
TOTAL_F = " %worlds () (f _ _). %total A (f A _)."
PRED = "- : f z z. - : f (s A) A." + TOTAL_F + " g : nat -> nat -> type. %mode g +A -B. "
TOTAL_G = "%worlds () (g _ _). %total A (g A _)."
SIZE = """
sz : tm -> nat -> type. %mode sz +E -N.
- : sz (ap E F) (s N) <- sz E N.
- : sz (fn E) N <- {x} sz x z -> sz (E x) N.
"""
TWO = "h : nat -> nat -> type. %mode h +A +B. "
ONE = "g : tm -> type. %mode g +E. "
SAME = """
- : f z z. - : f (s A) (s B) <- f A B. %worlds () (f _ _).
eq : nat -> nat -> type. rf : eq A A.
u : f A B -> f A C -> eq B C -> type. %mode u +D +E -Q. - : u D E rf. %worlds () (u _ _ _).
"""

CASES = [
    ("- : f A B <- f A C <- f C B.", None),
    ("- : f A B <- f C B <- f A C.", "mode"),
    ("- : f A B.", "mode"),
    ("- : f ((F : nat -> nat) z) (F z).", "mode"),
    ("- : f A A <- lt A A.", "mode"),
    ("- : f A B <- (f A B -> f A B).", "mode"),
    ("g : {n} lt n n -> type. %mode g -N +D.", "mode"),
    ("g : lt z N -> type. %mode +{N} -{D:lt z N} (g D). - : g lt/z.", None),
    ("g : lt z N -> type. %mode g -D. - : g lt/z.", "mode"),
    (SIZE + "%block b : block {x} {d:sz x z}. %worlds (b) (sz _ _). %total E (sz E _).", None),
    (SIZE + "%block b : some {n} block {x} {d:sz x n}. %worlds (b) (sz _ _).", None),
    (SIZE + "%block b : block {x} {d:sz x (s z)}. %worlds (b) (sz _ _).", "worlds"),
    (SIZE + "%worlds (var) (sz _ _).", "worlds"),
    (
        SIZE + "%block b : block {x} {d:sz x z}. %worlds (b | var) (sz _ _). %total E (sz E _).",
        "coverage",
    ),
    (ONE + "- : g E <- f z _. %worlds () (f _ _). %worlds (var) (g _).", None),
    (
        ONE + "k : tm -> type. %mode k +E. - : g E <- k E. %worlds () (k _). %worlds (var) (g _).",
        "worlds",
    ),
    (ONE + "- : g E <- f z _. %worlds () (g _).", "worlds"),
    ("- : f (s A) B <- f A B. %terminates A (f A _).", None),
    ("- : f A B <- f A B. %terminates A (f A _).", "termination"),
    ("%terminates B (f _ B).", "mode"),
    (TWO + "- : h (s A) B <- h A (s B). - : h A (s B) <- h A B. %terminates {A B} (h A B).", None),
    (TWO + "- : h (s A) B <- h A (s B). %terminates [A B] (h A B).", "termination"),
    (TWO + "- : h A B <- f A _. - : f (s A) z <- h A A. %terminates (A C) (f A _) (h C _).", None),
    (TWO + "- : h A B <- f A _. %terminates (A C) (h C _) (f A _).", "termination"),
    (
        TWO
        + "- : h A B <- f A _. - : f A z <- h A A. %terminates (A C D) (f A _) (h C _) (f D _).",
        "termination",
    ),
    (ONE + "- : g (fn E) <- {x} g (E x). %terminates E (g E).", None),
    (ONE + "- : g (fn E) <- g (E (fn E)). %terminates E (g E).", "termination"),
    (PRED + "%reduces B <= A (f A B). - : g z z. - : g (s A) C <- f A B <- g B C." + TOTAL_G, None),
    (PRED + "- : g z z. - : g (s A) C <- f A B <- g B C." + TOTAL_G, "termination"),
    (PRED + "%reduces B < A (f A B).", "termination"),
    ("- : f z z. - : f (s z) z. - : f (s (s A)) A." + TOTAL_F, None),
    ("- : f z z. - : f (s (s A)) A." + TOTAL_F, "coverage"),
    ("one = s z. - : f z z. - : f one z. - : f (s (s A)) A." + TOTAL_F, None),
    (TWO + "- : h A A. %worlds () (h _ _). %covers h +A +B.", "coverage"),
    ("g : lt N z -> void -> type. %mode g +D -V. %worlds () (g _ _). %total {} (g _ _).", None),
    (
        "g : lt N N -> void -> type. %mode g +D -V. %worlds () (g _ _). %total {} (g _ _).",
        "coverage",
    ),
    ("n = nat. - : f A A." + TOTAL_F, "totality"),
    ("- : f A A. %total A (f A _).", "worlds"),
    (PRED + "- : g A B <- f A B." + TOTAL_G, None),
    (PRED + "- : g A B <- f A (s B)." + TOTAL_G, "output-coverage"),
    (PRED + "- : g A A <- f A A." + TOTAL_G, "output-coverage"),
    (PRED.replace("%total", "%terminates") + "- : g A B <- f A B." + TOTAL_G, "totality"),
    (SAME + "%unique f +A -1B. %total {} (u _ _ _).", None),
    (SAME + "%total {} (u _ _ _).", "coverage"),
    ("%mode f +A +B. - : f A B. %worlds () (f _ _). %unique f +A -B.", "unique"),
    ("- : f A z. - : f z z. %worlds () (f _ _). %unique f +A -1B.", "unique"),
    ("%block b : some {n} block {d:f n n}. %worlds (b) (f _ _). %unique f +A -1B.", "unique"),
]


@pytest.mark.parametrize(("text", "kind"), CASES)
def test_claim(text, kind):
    assert kinds(PRELUDE + text)[:1] == ([kind] if kind else [])


def test_splitting_that_would_not_end_tries_the_other_order():
    text = """
    k : nat -> type.  k/n : {n} k n.  k/g : {g:(nat -> nat) -> nat} k (g [y] y).
    c : {n} k n -> type.  - : c N (k/n N).  - : c z D.  - : c (s N) D.
    %worlds () (c _ _).  %covers c +N +D.
    """
    assert kinds(NAT + text) == []


@pytest.mark.parametrize("definition", ["%solve p : f z.", "d : f z = f/ e/."])
def test_an_implicit_argument_of_a_body_alone_is_no_premise(definition):
    text = """nat : type. z : nat. e : nat -> type. e/ : e N. %mode e *X.
    f : nat -> type. %mode f +X. f/ : f z <- e N."""
    assert kinds(f"{text} {definition}") == []
