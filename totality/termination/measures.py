"""What an order picks out of a call: a closed term, or a tuple of such."""

from __future__ import annotations

from lfpy.kernel.substitution import expose, instantiate
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Pi, Term
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.kernel.order import Measure
from totality.kernel.statements import ARGUMENT, Order
from totality.kernel.variables import Variable


def sized(term: Term, shape: Term) -> Measure:
    return Measure(ARGUMENT, term, shape, [])


def binder(function: Measure) -> Pi:
    shape = expose(function.shape)
    assert isinstance(shape, Pi)
    return shape


def applied(function: Measure, value: Term) -> Measure:
    """`value` is closed."""
    assert isinstance(function.term, Lam)
    return sized(instantiate(function.term.body, [value]), binder(function).body)


def arbitrary(function: Measure, is_parameter: bool) -> Term:
    """An argument for `function`."""
    assert isinstance(function.term, Lam)
    return Variable(function.term.name or "x", binder(function).domain, is_parameter).closed()


def positions(order: Order) -> list[int]:
    if order.form == ARGUMENT:
        return [order.position]
    return [position for part in order.parts for position in positions(part)]


def measure(order: Order, call: Telescope, values: list[Term]) -> Measure:
    """`values` close the target of `call`."""
    if order.form != ARGUMENT:
        return Measure(order.form, TYPE, TYPE, [measure(p, call, values) for p in order.parts])
    term = instantiate(call.target.args[order.position], values)
    return sized(term, telescope_of(call.head).domains[order.position])


def is_constructed(term: Term) -> bool:
    """Whether the head is a constant or a parameter, so that its arguments are subterms."""
    if not isinstance(term, App):
        return False
    head = term.head
    if isinstance(head, Constant):
        return not head.builtin
    return isinstance(head, Variable) and head.is_parameter


def arguments(term: App) -> list[Measure]:
    head = term.head
    assert isinstance(head, Constant | Variable)
    type = head.type if isinstance(head, Constant) else head.shape
    found = []
    for arg in term.args:
        type = expose(type)
        assert isinstance(type, Pi)
        found.append(sized(arg, type.domain))
        type = type.body
    return found
