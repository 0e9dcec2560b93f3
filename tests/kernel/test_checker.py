import pytest
from generators import constant, terms
from hypothesis import given
from hypothesis import strategies as st
from support import NAT, ROOT, load

from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.checker import IllTypedError, check_constant
from lfpy.kernel.conversion import convertible
from lfpy.kernel.journal import Journal, Table
from lfpy.kernel.substitution import apply, instantiate, shift
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Pi, variable
from lfpy.unify.store import Store

TM = constant("tm").atom
A = constant("a").atom


def check(type, definition=None):
    check_constant(Constant("c", type, 0, definition), Budget(10**6))


def places(term, depth=0):
    """Each subterm that is an application, its depth, and a function that replaces it."""
    if isinstance(term, Lam):
        for inner, at, put in places(term.body, depth + 1):
            yield inner, at, lambda new, put=put: Lam(term.name, put(new))
        return
    yield term, depth, lambda new: new
    for n, arg in enumerate(term.args):
        for inner, at, put in places(arg, depth):

            def replace(new, put=put, n=n):
                return App(term.head, [*term.args[:n], put(new), *term.args[n + 1 :]])

            yield inner, at, replace


DAMAGE = [
    lambda term, depth: App(term.head, [*term.args, A]),
    lambda term, depth: Lam("x", shift(term, 1)),
    lambda term, depth: variable(depth, []),
    lambda term, depth: App(constant("pair"), [term]),
    lambda term, depth: App(constant("lam"), [term]),
    lambda term, depth: App(constant("holds"), [term]),
    lambda term, depth: Pi("x", TM, TM),
    lambda term, depth: TYPE,
    lambda term, depth: Store(Budget(10)).fresh(TM, None),
]


@given(terms(), st.data())
def test_accepts_a_term_and_rejects_it_when_damaged(term, data):
    check(TM, term)
    inner, depth, put = data.draw(st.sampled_from(list(places(term))))
    damaged = put(data.draw(st.sampled_from(DAMAGE))(inner, depth))
    with pytest.raises(IllTypedError):
        check(TM, damaged)


@given(st.integers(0, 6), st.data())
def test_rejects_a_proof_with_one_wrong_index(size, data):
    text = NAT + "le : nat -> nat -> type. le/z : le z N. le/s : le M N -> le (s M) (s N).\n"
    text += "p = " + "le/s (" * size + "le/z : le z z" + ")" * size + "."
    scope = load(text)[0].state.development.scope
    proof = scope.lookup("p")
    check(proof.type, proof.definition)
    numbers = [place for place in places(proof.definition) if place[0].head.name in ("z", "s")]
    inner, _, put = data.draw(st.sampled_from(numbers))
    with pytest.raises(IllTypedError):
        check(proof.type, put(App(scope.lookup("s"), [inner])))


@pytest.mark.parametrize(
    ("type", "definition"),
    [
        (A, None),
        (constant("holds").atom, None),
        (Pi("x", TYPE, TM), None),
        (Pi("x", Pi("y", TM, TYPE), TYPE), None),
        (TYPE, TYPE),
        (TYPE, Pi("x", TM, TYPE)),
        (TYPE, A),
        (Pi("x", TM, TM), constant("f").atom),
    ],
)
def test_keeps_the_levels_apart_and_wants_long_forms(type, definition):
    with pytest.raises(IllTypedError):
        check(type, definition)


@given(terms(depth=1), terms())
def test_substitution_preserves_types(body, value):
    check(TM, instantiate(body, [value]))
    assert repr(instantiate(shift(value, 1), [body])) == repr(value)


def test_substitution_reduces_the_redexes_that_it_makes():
    on_a = Lam("g", variable(0, [A]))
    doubling = Lam("x", App(constant("pair"), [variable(0, [])] * 2))
    assert repr(apply(on_a, [doubling])) == "(pair a a)"


@given(terms(), terms())
def test_conversion_unfolds_definitions(one, other):
    budget = Budget(10**6)
    twice = App(constant("twice"), [one])
    expected = convertible(one, other, budget)
    assert convertible(twice, App(constant("pair"), [one, other]), budget) == expected


def test_a_budget_runs_out_at_its_limit():
    budget = Budget(3)
    for _ in range(3):
        budget.step()
    with pytest.raises(LimitError):
        budget.step()


def test_the_journal_goes_back_and_forth():
    journal, items = Journal(), []
    table = Table(journal)
    table.set("k", 1)
    journal.append(items, "x")
    table.set("k", 2)
    journal.seek(1)
    assert (table.entries, items) == ({"k": 1}, [])
    journal.seek(3)
    assert (table.entries, items) == ({"k": 2}, ["x"])
    journal.seek(0)
    table.set("j", 5)
    assert (table.entries, len(journal.changes)) == ({"j": 5}, 1)


def test_the_kernel_stays_small_enough_to_read():
    files = list((ROOT / "lfpy" / "kernel").glob("*.py"))
    assert 0 < sum(len(path.read_text().splitlines()) for path in files) < 1000
