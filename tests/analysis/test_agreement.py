"""Each echo is written as Twelf prints under `Print.implicit`."""

import pytest
from support import NAT, load

from lfpy.analysis.agreement import compare_declarations
from lfpy.running.stack import run_deep

BASE = f"{NAT}p : nat -> type.\nq : nat -> nat -> type.\nf : (nat -> nat) -> nat.\n"


def compare(source, echo):
    session, report = load(BASE + source)
    assert report.ok
    return run_deep(lambda: compare_declarations(session.state, BASE + echo, True))


def parts(source, echo):
    return [(found.name, found.part) for found in compare(source, echo).differences]


@pytest.mark.parametrize(
    ("source", "echo"),
    [
        ("c : q M N.", "c : {A:nat} {B:nat} q A B."),
        ("c : q M N.", "c :\n   {A:nat} {B:nat}\n      q A B."),
        ("c : {x} p z -> p x.", "c : {y:nat} {d:p z} p y."),
        ("c : p (f s).", "c : p (f s)."),
        ("c : p (f F).", "c : {F:nat -> nat} p (f ([n:p (f ([x:nat] x))] F n))."),
        ("+ : nat -> nat -> nat. %infix left 1 +. c : p (z + s z).",
         "+ : nat -> nat -> nat.\n%infix left 1 +.\nc : p (+ z (s z))."),
        ("%abbrev o = z. z : nat. c : q o z.", "o : nat = z.\nz : nat.\nc : q %z% z."),
        ("_ = s z. %abbrev _ = [x:nat] x.", "_ : nat = s z.\n_ : nat -> nat = [x:nat] x."),
        ("%block b : some {n} block {d:p n}.", "%block b : some {n:nat} block {d:p n}."),
        ("%theorem t : forall* {N} forall {D:p N} true.", "%theorem t : {N:nat} p N -> type."),
        ("c : p N. %define d = N %solve e : p (s N).",
         "c : {N:nat} p N.\n%solve \np (s N[^0]).\n OK\nd : {N:nat} nat = [N:nat] N.\n"
         "e : {N:nat} p (s N) = [N:nat] c (s N)."),
        ("λ\u00a0x : nat. c : p λ\u00a0x.", "λ\u00a0x : nat.\nc : p λ\u00a0x."),
    ],
)  # fmt: skip
def test_the_same(source, echo):
    result = compare(source, echo)
    assert (result.differences, result.reordered, result.unfolded) == ([], 0, 0)
    assert result.compared > 6


@pytest.mark.parametrize(
    ("source", "echo", "part"),
    [
        ("c : q M N.", "c : {A:nat} {B:nat} q A A.", "type"),
        ("c : q N N.", "c : {A:nat} {B:nat} q A B.", "type"),
        ("c : q M N.", "c : {A:nat} {B:p z} q A B.", "type"),
        ("c : {x} {y} q x y.", "c : {y:nat} {x:nat} q x y.", "type"),
        ("c : {x:nat} p _.", "c : {X:nat} {x:nat} p X.", "type"),
        ("c : {x:nat} {y:nat} p _.",
         "c : {X:nat -> nat -> nat} {x:nat} {y:nat} p (X y x).", "type"),
        ("c : p N.", "c : p N.", "type"),
        ("r : p N -> type. d : p z. c : r d.",
         "r : {N:nat} p N -> type.\nd : p z.\nc : r d.", "type"),
        ("r : p N -> type. d : p z. c : r d.",
         "r : {N:nat} p N -> type.\nd : p z.\nc : r (s z) d.", "type"),
        ("%abbrev o = z. z : nat. c : q o z.", "o : nat = z.\nz : nat.\nc : q z z.", "type"),
        ("%block c : block {d:p z}.", "%block c : block {d:p (s z)}.", "type"),
        ("c = s z.", "c : nat = z.", "definition"),
        ("c : p z.", "c : p (z.", "unreadable"),
        ("c : p z.", "", "declaration"),
        ("", "c : p z.", "declaration"),
        ("c : p z.", "d : p z.", "declaration"),
    ],
)  # fmt: skip
def test_different(source, echo, part):
    assert parts(source, echo) == [("c", part)]


def test_another_order_of_implicit_arguments_holds_for_every_use():
    source = "r : q M N -> type. d : q z (s z). c : r d."
    echo = "r : {N:nat} {M:nat} q M N -> type.\nd : q z (s z).\n"
    result = compare(source, echo + "c : r (s z) z d.")
    assert (result.differences, result.reordered) == ([], 1)
    assert parts(source, echo + "c : r z (s z) d.") == [("c", "type")]


def test_an_unfolded_definition_is_the_same_but_is_counted():
    result = compare("one = s z. c : p one.", "one : nat = s z.\nc : p (s z).")
    assert (result.differences, result.unfolded) == ([], 1)
