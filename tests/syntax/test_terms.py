import pytest
from generators import ARITIES, DEVELOPMENT, OPERATORS, SIGNATURE, terms
from hypothesis import given
from support import NAT, errors, load

from lfpy.syntax.printer import show, show_declaration


def read(text):
    session, report = load(f"{SIGNATURE}\n%abbrev it : tm = {text}.")
    assert report.ok, report.errors[0].message
    return session.state.development.scope.lookup("it").definition


@given(terms(heads=ARITIES | OPERATORS))
def test_printing_then_parsing_gives_the_same_term(term):
    assert repr(read(show(term, DEVELOPMENT.scope))) == repr(term)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a + b + a * f b", "(+ (+ a b) (* a (f b)))"),
        ("a ^ b ^ a", "(^ a (^ b a))"),
        ("pair a ~ f b", "(pair a (~ (f b)))"),
        ("a * ? b * a", "(* a (? (* b a)))"),
        ("f a * b !", "(! (* (f a) b))"),
        ("lam [x] x + lam [x] x", "(lam ([] (+ #0 (lam ([] #0)))))"),
        ("lam f", "(lam ([] (f #0)))"),
        ("([g:tm -> tm] g a) ([a] f a : tm)", "(f a)"),
    ],
)
def test_grouping(text, expected):
    assert repr(read(text)) == expected


@pytest.mark.parametrize(
    "text", ["a + b ^ a", "a == b == a", "? a + b", "a + b !", "(+) a b", "a +", "lam [+] a", "[x]"]
)
def test_what_does_not_group_is_a_syntax_error(text):
    assert [error.kind for error in errors(f"{SIGNATURE}\nit = {text}.")] == ["syntax"]


def test_a_shadowed_constant_prints_apart():
    scope = load(NAT + "p : nat -> type. k : p z. z : nat.")[0].state.development.scope
    assert show_declaration(scope.lookup("k"), scope) == "k : p %z%."
