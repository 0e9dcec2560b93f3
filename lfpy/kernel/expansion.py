"""Eta expansion, and recognising it."""

from __future__ import annotations

from mypy_extensions import i64

from lfpy.kernel.substitution import expose, shift
from lfpy.kernel.terms import NO_ARGS, App, Head, Lam, Pi, Term, bound


def expand_variable(index: i64, type: Term) -> Term:
    if isinstance(expose(type), Pi):
        return expand(bound(index), NO_ARGS, type)
    return bound(index).atom


def expand(head: Head, args: list[Term], type: Term) -> Term:
    """The eta expansion of `head args`. Of its `type`, only the simple type counts."""
    type = expose(type)
    if not isinstance(type, Pi):
        return App(head, args)
    binders: list[Pi] = []
    while isinstance(type, Pi):
        binders.append(type)
        type = expose(type.body)
    count: i64 = len(binders)
    spine = [shift(arg, count, 0) for arg in args]
    index = count
    for binder in binders:
        index -= 1
        spine.append(expand_variable(index, binder.domain))
    term: Term = App(bound(head.loose - 1 + count) if head.loose else head, spine)
    for binder in reversed(binders):
        term = Lam(binder.name, term)
    return term


def expanded_head(term: Term) -> Head | None:
    """The head whose eta expansion `term` is, as it is written outside `term`."""
    count: i64 = 0
    while isinstance(term, Lam):
        term = term.body
        count += 1
    if not isinstance(term, App) or len(term.args) != count:
        return None
    head = term.head
    if 0 < head.loose <= count:
        return None
    if count and bound_indices(term.args) != list(range(count - 1, -1, -1)):
        return None
    return bound(head.loose - 1 - count) if head.loose else head


def bound_indices(args: list[Term]) -> list[int] | None:
    """The indices of `args`, if they are distinct bound variables up to eta: a pattern."""
    indices: list[int] = []
    for arg in args:
        head = expanded_head(arg)
        if head is None or head.loose == 0 or head.loose - 1 in indices:
            return None
        indices.append(head.loose - 1)
    return indices
