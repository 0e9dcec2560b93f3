"""The state of a unification problem: its unknowns, its trail and its postponed equations."""

from __future__ import annotations

from typing import final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import expose
from lfpy.kernel.terms import NO_ARGS, App, Lam, Pi, Term
from lfpy.unify.unknowns import RIGID, Context, Unknown, abstract


@final
class Equation:
    """Postponed until one of `blockers` is solved. Both sides are under the same binders."""

    def __init__(self, left: Term, right: Term, blockers: list[Unknown]) -> None:
        self.left = left
        self.right = right
        self.blockers = blockers


@mypyc_attr(allow_interpreted_subclasses=True)
class Undo:
    """An entry of the trail other than an assignment."""

    def undo(self) -> None:
        raise NotImplementedError


@final
class Store:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        # Each entry is an assigned unknown, the earlier list of equations, or an `Undo`.
        self.trail: list[object] = []
        self.postponed: list[Equation] = []  # Replaced, never changed in place.
        self.next_rank: i64 = 0
        self.barrier: i64 = 0  # Unknowns of lower rank are rigid.
        self.stamp: i64 = 0
        self.has_symmetry = False  # Whether `F x y = F y x` can hold of an F that uses x and y.
        # If so, as in Twelf, an equation between two non-patterns waits for its left unknown alone,
        # and the occurs check enters the types of free variables.
        self.is_reconstructing = False

    def unknown(self, type: Term, context: Context | None) -> Unknown:
        """A new unknown of `type`. The binders of `type` join its context."""
        type = expose(type)
        while isinstance(type, Pi):
            context = Context(context, type.name, type.domain)
            type = expose(type.body)
        self.next_rank += 1
        return Unknown(context, type, self.next_rank - 1)

    def fresh(self, type: Term, context: Context | None) -> Term:
        """A term of `type` in `context` that is no more than a new unknown."""
        unknown = self.unknown(type, context)
        if unknown.context is None:
            return App(unknown, NO_ARGS)
        return abstract(unknown.applied(), unknown.context, context)

    def rigid(self, name: str, type: Term) -> Unknown:
        unknown = self.unknown(type, None)
        unknown.name = name
        unknown.rank = RIGID
        return unknown

    def flexible(self, term: Term) -> Unknown | None:
        """The head of `term`, which `follow` has seen, if it may be assigned."""
        if term.flex and isinstance(term, App):
            head = term.head
            if isinstance(head, Unknown) and head.rank >= self.barrier:
                return head
        return None

    def assign(self, unknown: Unknown, solution: Term) -> None:
        unknown.solution = solution
        self.trail.append(unknown)

    def postpone(self, left: Term, right: Term, blockers: list[Unknown]) -> None:
        self.replace_postponed([*self.postponed, Equation(left, right, blockers)])

    def replace_postponed(self, equations: list[Equation]) -> None:
        self.trail.append(self.postponed)
        self.postponed = equations

    def mark(self) -> int:
        return len(self.trail)

    def undo(self, mark: int) -> None:
        trail = self.trail
        while len(trail) > mark:
            entry = trail.pop()
            if isinstance(entry, Unknown):
                entry.solution = None
            elif isinstance(entry, list):
                self.postponed = entry
            else:
                assert isinstance(entry, Undo)
                entry.undo()

    def in_type_of(self, unknown: Unknown, variable: Unknown) -> bool:
        """Whether `unknown` may be in the type of `variable`, or of one that is in that type."""
        self.stamp = (self.stamp + 1) | 1
        return self._in_any(unknown, [variable.whole_type()], self.stamp)

    def new_stamp(self) -> i64:
        self.stamp += 1
        return self.stamp

    def may_occur(self, unknown: Unknown, term: Term) -> bool:
        """False only if `unknown` is nowhere in `term`. It builds no term, so it can overstate.

        Among the arguments of an unknown, it looks into the types of free variables too. Elsewhere
        such a cycle cannot be escaped, and generalisation reports it.
        """
        self.stamp = (self.stamp + 2) | 1
        return term.flex and self._may_occur(unknown, term, self.stamp - 1)

    def _may_occur(self, unknown: Unknown, term: Term, stamp: i64) -> bool:
        """`stamp` is odd among the arguments of an unknown."""
        while isinstance(term, Lam):
            term = term.body
        self.budget.enter()
        found = False
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Unknown) and head.stamp != stamp and head.stamp != stamp | 1:
                head.stamp = stamp
                solution = head.solution
                if solution is not None:
                    found = solution.flex and self._may_occur(unknown, solution, stamp)
                elif head.instance is not None:
                    found = self._in_any(unknown, head.instance.values, stamp)
                elif head.rank == RIGID and stamp & 1 and self.is_reconstructing:
                    found = self._in_any(unknown, [head.whole_type()], stamp)
                else:
                    found = head is unknown
            if self.is_reconstructing and isinstance(head, Unknown) and head.rank != RIGID:
                stamp |= 1
            found = found or self._in_any(unknown, term.args, stamp)
        else:
            assert isinstance(term, Pi)
            found = self._in_any(unknown, [term.domain, term.body], stamp)
        self.budget.leave()
        return found

    def _in_any(self, unknown: Unknown, terms: list[Term], stamp: i64) -> bool:
        for term in terms:
            if term.flex and self._may_occur(unknown, term, stamp):
                return True
        return False
