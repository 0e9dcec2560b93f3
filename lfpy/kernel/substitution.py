"""Hereditary substitution: it reduces the redexes that it makes, so terms stay canonical.

It ends on all simply typed terms, and every term that reaches it is simply typed.
"""

from __future__ import annotations

from mypy_extensions import i64

from lfpy.kernel.terms import App, Constant, Lam, Pi, Term, variable


def shift(term: Term, by: i64, depth: i64 = 0) -> Term:
    """Add `by` to every index that is loose under `depth` binders."""
    if term.loose <= depth or by == 0:
        return term
    if isinstance(term, App):
        args = term.args
        if args:
            args = [shift(arg, by, depth) for arg in args]
        if term.head.loose > depth:
            return variable(term.head.loose - 1 + by, args)
        return App(term.head, args)
    if isinstance(term, Lam):
        return Lam(term.name, shift(term.body, by, depth + 1))
    assert isinstance(term, Pi)
    return Pi(term.name, shift(term.domain, by, depth), shift(term.body, by, depth + 1))


def instantiate(term: Term, values: list[Term]) -> Term:
    """Remove the innermost `len(values)` binders around `term`. The last value is index 0."""
    return instantiate_first(term, values, len(values))


def instantiate_first(term: Term, values: list[Term], count: i64) -> Term:
    """As `instantiate`, with only the first `count` values."""
    if term.loose == 0 or count == 0:
        return term
    if term.loose <= count and is_identity(values, count, term.loose):
        return term
    return _substitute(term, values, count, 0)


def is_identity(values: list[Term], count: i64, width: i64) -> bool:
    """Whether the last `width` of the first `count` values are the indices width-1 .. 0."""
    index: i64 = 0
    while index < width:
        index += 1
        value = values[count - index]
        if value.loose != index or value.height != 1:
            return False
    return True


def _substitute(term: Term, values: list[Term], count: i64, depth: i64) -> Term:
    if term.loose <= depth:
        return term
    if isinstance(term, App):
        args = term.args
        if args:
            args = [_substitute(arg, values, count, depth) for arg in args]
        index = term.head.loose - 1 - depth
        if index < 0:
            return App(term.head, args)
        if index >= count:
            return variable(index + depth - count, args)
        value = values[count - 1 - index]
        if depth and value.loose:
            value = shift(value, depth, 0)
        return apply(value, args) if args else value
    if isinstance(term, Lam):
        return Lam(term.name, _substitute(term.body, values, count, depth + 1))
    assert isinstance(term, Pi)
    domain = _substitute(term.domain, values, count, depth)
    return Pi(term.name, domain, _substitute(term.body, values, count, depth + 1))


def apply(function: Term, args: list[Term]) -> Term:
    """The canonical form of `function args`. Being eta-long, it has a binder for each."""
    for _ in range(len(args)):
        assert isinstance(function, Lam)
        function = function.body
    return instantiate(function, args)


def unfold(term: App) -> Term:
    """Replace the defined head of `term` by its definition."""
    head = term.head
    assert isinstance(head, Constant)
    assert head.definition is not None
    return apply(head.definition, term.args)


def is_defined(term: Term) -> bool:
    if isinstance(term, App):
        head = term.head
        return isinstance(head, Constant) and head.definition is not None
    return False


def expose(type: Term) -> Term:
    """`type` as a `Pi` if a definition hides one; otherwise `type` as it is."""
    unfolded = type
    while is_defined(unfolded):
        assert isinstance(unfolded, App)
        unfolded = unfold(unfolded)
    return unfolded if isinstance(unfolded, Pi) else type


def mark_variables(term: Term, seen: list[bool], count: i64, depth: i64) -> None:
    """Set `seen[p]` if the p-th of the `count` binders around `term` occurs in it."""
    if term.loose <= depth:
        return
    if isinstance(term, App):
        index = term.head.loose - 1 - depth
        if 0 <= index < count:
            seen[count - 1 - index] = True
        for arg in term.args:
            mark_variables(arg, seen, count, depth)
    elif isinstance(term, Lam):
        mark_variables(term.body, seen, count, depth + 1)
    else:
        assert isinstance(term, Pi)
        mark_variables(term.domain, seen, count, depth)
        mark_variables(term.body, seen, count, depth + 1)
