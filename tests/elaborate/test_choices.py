"""Where reconstruction has a choice, it makes Twelf's. The expected values are from Twelf 1.7.1."""

import pytest
from support import kinds, load

from lfpy.syntax.printer import Printer

SWAP = """t : type.  p : (t -> t -> t) -> type.  d : p F -> p F.
a : p F -> type.  b : p ([x] [y] F y x) -> type.
"""
BOTH = "t : type.  a : t.  p : t -> type.  both : p X -> p X -> type.  c : {w} both (D a) (E a) ->"


@pytest.mark.parametrize("kind", ["b D", "a D -> b D", "b (d D)", "{D} b D"])
def test_the_unknown_of_the_expected_type_is_the_one_solved(kind):
    session, report = load(f"{SWAP} c : {kind} -> type.")
    assert report.ok
    development = session.state.development
    text = Printer(development.scope).show(development.signature.constants[-1].type)
    assert text.startswith("{F1:t -> t -> t} {D:p F1} ")


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("({x:t} both w (D x))", []),
        ("({x:t} both w (E x))", ["type"]),
        ("({x:t} both w (E x)) -> ({x:t} both w (D x))", []),
    ],
)
def test_an_equation_of_two_unknowns_waits_for_the_left_one(rest, expected):
    assert kinds(f"{BOTH} {rest} -> type.") == expected
