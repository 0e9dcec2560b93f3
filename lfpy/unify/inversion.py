"""Solving `X x1 .. xn = M`: rename M into the context of X, pruning what cannot come along."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.conversion import theory_of
from lfpy.kernel.terms import App, Lam, Pi, Term, variable
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Context, Unknown, follow, pattern

IMPOSSIBLE: Final = 1  # No solution exists.
STUCK: Final = 2  # The obstacle is under another unknown, which may yet drop it.
CYCLIC: Final = 3  # X is inside M, but a function argument may yet drop it.


@final
@mypyc_attr(acyclic=True)
class Inversion:
    """Renames the variables `indices` to n-1 .. 0. After a failure, `obstacle` says why."""

    def __init__(self, store: Store, target: Unknown | None, indices: list[int]) -> None:
        self.store = store
        self.target = target
        self.indices = indices
        self.higher_order = False  # Whether one of the variables is a function.
        self.obstacle = 0

    def rename(self, term: Term, depth: i64, certain: bool) -> Term | None:
        """`certain` says that `term` stays in the result whatever the unknowns turn out to be."""
        if term.loose <= depth and not term.flex:
            return term
        self.store.budget.enter()
        result = self._rename(follow(term), depth, certain)
        self.store.budget.leave()
        return result

    def _rename(self, term: Term, depth: i64, certain: bool) -> Term | None:
        if isinstance(term, Lam):
            body = self.rename(term.body, depth + 1, certain)
            return None if body is None else Lam(term.name, body)
        if isinstance(term, Pi):
            domain = self.rename(term.domain, depth, certain)
            body = None if domain is None else self.rename(term.body, depth + 1, certain)
            return None if domain is None or body is None else Pi(term.name, domain, body)
        assert isinstance(term, App)
        head = term.head
        if isinstance(head, Unknown):
            return self._unknown(term, head, depth, certain)
        if head.loose <= depth:
            return self._with_args(term, depth, certain and theory_of(term) is None)
        index = self._renamed(head.loose - 1, depth)
        if index < 0:
            return self._fail(IMPOSSIBLE if certain else STUCK)
        args = self._all(term.args, depth, certain)
        return None if args is None else variable(index, args)

    def _unknown(self, term: App, head: Unknown, depth: i64, certain: bool) -> Term | None:
        if head is self.target:
            if not certain:
                return self._fail(STUCK)
            is_smaller = not self.higher_order or pattern(term.args) is not None
            return self._fail(IMPOSSIBLE if is_smaller else CYCLIC)
        if head.rank < self.store.barrier:
            # A parameter comes after everything in the `some` values of its block instance.
            instance = head.instance
            if instance is not None and self._all(instance.values, 0, certain) is None:
                return None
            if not certain and self.store.is_reconstructing and self.target is not None:  # noqa: SIM102
                if self.store.in_type_of(self.target, head):
                    return self._fail(STUCK)
            return self._with_args(term, depth, certain)
        indices = pattern(term.args) if certain and term.loose > depth else None
        if indices is not None:
            keep = [self._renamed(index, depth) >= 0 for index in indices]
            if not all(keep):
                if not prune(self.store, head, keep):
                    return self._fail(STUCK)
                return self.rename(term, depth, certain)
        return self._with_args(term, depth, False)

    def _with_args(self, term: App, depth: i64, certain: bool) -> Term | None:
        if not term.args:
            return term
        args = self._all(term.args, depth, certain)
        return None if args is None else App(term.head, args)

    def _all(self, terms: list[Term], depth: i64, certain: bool) -> list[Term] | None:
        results: list[Term] = []
        for term in terms:
            result = self.rename(term, depth, certain)
            if result is None:
                return None
            results.append(result)
        return results

    def _renamed(self, index: i64, depth: i64) -> i64:
        """The new index of a variable, or -1 if it is out of scope."""
        if index < depth:
            return index
        new: i64 = len(self.indices) + depth
        for old in self.indices:
            new -= 1
            if old == index - depth:
                return new
        return -1

    def _fail(self, obstacle: int) -> Term | None:
        self.obstacle = obstacle
        return None


def strengthened(
    store: Store, context: Context, type: Term, keep: list[bool]
) -> tuple[Unknown, list[Term]] | None:
    """A new unknown of `type` that depends only on the kept variables, and those variables.

    There is none if `type`, or the type of a kept variable, needs one that is dropped.
    """
    kept: list[int] = []  # Positions, outermost first.
    smaller: Context | None = None
    for position, entry in enumerate(context.entries()):
        if keep[position]:
            renamed = _within(store, entry.type, kept, position)
            if renamed is None:
                return None
            smaller = Context(smaller, entry.name, renamed)
            kept.append(position)
    renamed = _within(store, type, kept, len(keep))
    if renamed is None:
        return None
    variables = context.variables()
    return store.unknown(renamed, smaller), [variables[position] for position in kept]


def _within(store: Store, type: Term, kept: list[int], size: int) -> Term | None:
    if type.loose == 0:
        return type
    return Inversion(store, None, [size - 1 - position for position in kept]).rename(type, 0, True)


def prune(store: Store, unknown: Unknown, keep: list[bool]) -> bool:
    """Make `unknown` ignore the arguments that are not kept."""
    assert unknown.context is not None
    found = strengthened(store, unknown.context, unknown.type, keep)
    if found is None:
        return False
    smaller, variables = found
    smaller.name = unknown.name
    store.assign(unknown, App(smaller, variables))
    return True
