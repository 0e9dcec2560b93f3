from generators import constant, terms
from hypothesis import given
from hypothesis import strategies as st

from lfpy.kernel.budget import Budget
from lfpy.kernel.checker import check_constant
from lfpy.kernel.conversion import convertible
from lfpy.kernel.terms import App, Constant, Lam, Pi, variable
from lfpy.unify.resolution import Collector, resolve
from lfpy.unify.solver import unify, unsolved
from lfpy.unify.store import Store

TM = constant("tm").atom
A = constant("a").atom
X, Y = variable(1, []), variable(0, [])


def problem(*arities):
    store = Store(Budget(10**6))
    types = [TM, Pi("x", TM, TM), Pi("x", TM, Pi("y", TM, TM))]
    return store, [(store.unknown(types[arity], None), arity) for arity in arities]


def under_two(term):
    return Lam("x", Lam("y", term))


def f(term):
    return App(constant("f"), [term])


@given(st.data())
def test_a_unifier_found_really_unifies(data):
    store, unknowns = problem(0, 0, 1, 1, 2, 2)
    side = terms(2, 3, {"a": 0, "pair": 2, "twice": 1, "lam": 1}, unknowns * 2)
    left, right = under_two(data.draw(side)), under_two(data.draw(side))
    if unify(store, left, right) and not unsolved(store):
        collector = Collector(store)
        collector.visit(left)
        collector.visit(right)
        for unknown in collector.found:
            store.assign(unknown, A)
        left, right = resolve(left, store.budget), resolve(right, store.budget)
        assert convertible(left, right, store.budget)
        check_constant(Constant("c", Pi("x", TM, Pi("y", TM, TM)), 0, left), store.budget)
    store.undo(0)
    assert not store.postponed
    assert all(unknown.solution is None for unknown, _ in unknowns)


@given(st.data())
def test_no_solution_is_lost(data):
    """Coverage takes a failure to mean that a case is impossible, so it must be just that."""
    store, unknowns = problem(0, 1, 1, 2, 2)
    values = [data.draw(terms(arity, 2)) for _, arity in unknowns]
    term = under_two(data.draw(terms(2, 3, unknowns=unknowns)))
    sides = []
    for _ in range(2):
        for (unknown, _), value in zip(unknowns, values, strict=True):
            if data.draw(st.booleans()):
                store.assign(unknown, value)
        sides.append(resolve(term, store.budget))
        store.undo(0)
    assert unify(store, *sides)
    for (unknown, arity), value in zip(unknowns, values, strict=True):
        assert unify(store, App(unknown, [X, Y][2 - arity :]), value)
    assert not unsolved(store)


def test_prunes_what_is_out_of_scope():
    store, [(one, _), (two, _)] = problem(1, 2)
    assert unify(store, App(one, [X]), f(App(two, [X, Y])))
    assert not unify(store, App(two, [X, Y]), Y)


def test_the_occurs_check():
    store, [(one, _)] = problem(1)
    assert not unify(store, App(one, [X]), f(App(one, [Y])))


def test_postpones_rather_than_guesses_and_wakes():
    store, [(one, _)] = problem(1)
    assert unify(store, App(one, [A]), f(A))
    assert (one.solution, len(unsolved(store))) == (None, 1)
    mark = store.mark()
    assert not unify(store, App(one, [Y]), Y)
    store.undo(mark)
    assert unify(store, App(one, [Y]), f(Y))
    assert not store.postponed


def test_an_occurrence_under_a_function_argument_is_no_failure():
    """`H g = g (H [y] y)` has the solution `H = [g] g a`."""
    store = Store(Budget(1000))
    higher = store.unknown(Pi("g", Pi("y", TM, TM), TM), None)
    g = Lam("y", variable(1, [Y]))
    assert unify(store, App(higher, [g]), variable(0, [App(higher, [Lam("y", Y)])]))
    assert unify(store, App(higher, [g]), variable(0, [A]))
    assert not unsolved(store)
