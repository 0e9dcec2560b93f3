"""What an order picks out of a call: a closed term, or a tuple of such."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.substitution import expose, instantiate
from lfpy.kernel.telescope import Telescope, telescope_of
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Pi, Term, family_of
from lfpy.unify.unknowns import Rigid
from totality.facts import Order

ARGUMENT: Final = "argument"
LEXICOGRAPHIC: Final = "lexicographic"
SIMULTANEOUS: Final = "simultaneous"


@final
class Measure:
    """For an argument, `term` and a type of which only the simple type counts; else `parts`."""

    def __init__(self, form: str, term: Term, shape: Term, parts: list[Measure]) -> None:
        self.form = form
        self.term = term
        self.shape = shape
        self.parts = parts

    @property
    def family(self) -> Constant:
        return family_of(self.shape)

    def binder(self) -> Pi:
        """The type of a function."""
        shape = expose(self.shape)
        assert isinstance(shape, Pi)
        return shape

    def at(self, value: Term) -> Measure:
        """A function, applied to the closed `value`."""
        assert isinstance(self.term, Lam)
        return sized(instantiate(self.term.body, [value]), self.binder().body)

    def fresh(self, is_parameter: bool) -> Term:
        """An arbitrary argument for a function."""
        assert isinstance(self.term, Lam)
        return Rigid(self.term.name or "x", self.binder().domain, is_parameter).closed()


def sized(term: Term, shape: Term) -> Measure:
    return Measure(ARGUMENT, term, shape, [])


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
    return isinstance(head, Rigid) and head.is_parameter


def arguments(term: App) -> list[Measure]:
    head = term.head
    assert isinstance(head, Constant | Rigid)
    type = head.type if isinstance(head, Constant) else head.shape
    found = []
    for arg in term.args:
        type = expose(type)
        assert isinstance(type, Pi)
        found.append(sized(arg, type.domain))
        type = type.body
    return found


def same_simple_type(left: Term, right: Term) -> bool:
    left, right = expose(left), expose(right)
    if isinstance(left, Pi) and isinstance(right, Pi):
        same_domain = same_simple_type(left.domain, right.domain)
        return same_domain and same_simple_type(left.body, right.body)
    if isinstance(left, Pi) or isinstance(right, Pi):
        return False
    return family_of(left) is family_of(right)
