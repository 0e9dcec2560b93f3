"""Equal parts of declarations are one object, and nothing else changes."""

from support import NAT, load

from lfpy.syntax.telescope import telescope_of


def constants(text):
    session, report = load(text)
    assert report.ok
    return {c.name: c for c in session.state.development.signature.constants}


def test_equal_parts_are_one_object_and_binders_keep_their_names():
    found = constants(
        f"""{NAT}p : nat -> (nat -> nat) -> type.
        a : p (s (s z)) ([x] s x).  b : p (s (s z)) ([x] s x).  c : p (s (s z)) ([y] s y)."""
    )
    a, b, c = (telescope_of(found[name]).target for name in "abc")
    assert a is b
    assert a.args[0] is c.args[0]
    assert (a.args[1].name, c.args[1].name) == ("x", "y")


def test_thousands_of_distinct_terms_stay_distinct():
    names = [f"k{at}" for at in range(1500)]
    text = NAT + "p : nat -> type." + "".join(f" {k} : nat. c{k} : p (s {k})." for k in names)
    found = constants(text)
    assert [found[f"c{k}"].type.args[0].args[0].head.name for k in names] == names
