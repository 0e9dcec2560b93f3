"""Whether two declarations, perhaps of two signatures, say the same.

Bound names, eta expansion and the order of implicit arguments do not count.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lfpy.kernel.budget import Budget
from lfpy.kernel.conversion import convertible, distance, theory_of
from lfpy.kernel.substitution import is_defined, shift, unfold
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Pi, Term, variable


class Correspondence:
    """How the constants on the right are read as constants on the left."""

    def __init__(self, literal_readers: Sequence[Callable[[str], Constant | None]]) -> None:
        self.literal_readers = literal_readers  # Of the left.
        # More than one, if the right does not tell which is meant.
        self.meanings: dict[Constant, list[Constant]] = {}
        # By a constant on the left: where each implicit argument stands on the right, if elsewhere.
        self.orders: dict[Constant, list[int]] = {}

    def note_order(self, left: Constant, order: list[int]) -> None:
        if order != sorted(order):
            self.orders[left] = order

    def of(self, right: Constant) -> list[Constant]:
        found = self.meanings.get(right)
        if found is None:
            if right is TYPE.head:
                return [right]
            literals = [read(right.name) for read in self.literal_readers] if right.builtin else []
            return [literal for literal in literals if literal is not None]
        return found

    def arrange(self, left: Constant, args: list[Term]) -> list[Term]:
        """The arguments of an application on the right, in the order of `left`."""
        order = self.orders.get(left)
        if order is None or len(args) < len(order):
            return args
        return [args[position] for position in order] + args[len(order) :]


@dataclass(frozen=True)
class Match:
    order: list[int]  # Where each implicit argument of the left stands on the right.
    is_literal: bool  # Whether no definition was unfolded and no arithmetic done.


def match(
    left: Constant, right: Constant, pairs: Correspondence, budget: Budget, bodies: bool = True
) -> Match | None:
    """Compare the types and, if `bodies`, the definitions."""
    if left.implicit != right.implicit:
        return None
    ours, theirs = _Side(left, bodies), _Side(right, bodies)
    if len(ours.domains) != len(theirs.domains) or len(ours.terms) != len(theirs.terms):
        return None
    return _Matcher(ours, theirs, pairs, budget).run()


class _Side:
    """A declaration with its implicit binders taken off."""

    def __init__(self, constant: Constant, with_body: bool) -> None:
        self.names: list[str] = []
        self.domains: list[Term] = []
        type, body = constant.type, constant.definition if with_body else None
        while len(self.domains) < constant.implicit and isinstance(type, Pi):
            self.names.append(type.name)
            self.domains.append(type.domain)
            type, body = type.body, None if body is None else _under_binder(body)
        self.terms = [type] if body is None else [type, body]
        self.count = len(self.domains)  # How many of them are around the term being compared.
        self.partners: dict[int, int] = {}

    def position(self, loose: int, depth: int) -> int:
        return self.count - (loose - depth)


class _UnpairedError(Exception):
    """A constant or variable on the right has no counterpart."""


class _Matcher:
    """Pairs the implicit variables as it meets them. Invariant: the pairing is one to one."""

    def __init__(self, left: _Side, right: _Side, pairs: Correspondence, budget: Budget) -> None:
        self.left = left
        self.right = right
        self.pairs = pairs
        self.budget = budget
        self.is_literal = True
        self.unchecked: list[int] = []  # Paired variables whose types are still to compare.
        # Arithmetic may reorder variables, so it waits until they are all paired.
        self.sums: list[tuple[Term, Term, int, int, int]] = []
        # Shared parts are compared once. Holding the terms keeps their identities in use.
        self.equal: dict[tuple[int, int], tuple[Term, Term]] = {}

    def run(self) -> Match | None:
        left, right = self.left, self.right
        for ours, theirs in zip(left.terms, right.terms, strict=True):
            if not self._same(ours, theirs, 0):
                return None
        while self.unchecked or self._pair_leftover():
            position = self.unchecked.pop()
            left.count, right.count = position, left.partners[position]
            if not self._same(left.domains[left.count], right.domains[right.count], 0):
                return None
        for ours, theirs, depth, left.count, right.count in self.sums:
            try:
                if not convertible(ours, self._translate(theirs, depth), self.budget):
                    return None
            except _UnpairedError:
                return None
        return Match([left.partners[at] for at in range(len(left.domains))], self.is_literal)

    def _pair(self, ours: int, theirs: int) -> bool:
        if ours not in self.left.partners and theirs not in self.right.partners:
            self.left.partners[ours], self.right.partners[theirs] = theirs, ours
            self.unchecked.append(ours)
        return self.left.partners.get(ours) == theirs

    def _pair_leftover(self) -> bool:
        """Pair the last variable that no occurrence has paired: by name, or else by place."""
        left, right = self.left, self.right
        ours = [at for at in range(len(left.names)) if at not in left.partners]
        theirs = [at for at in range(len(right.names)) if at not in right.partners]
        for at in reversed(ours):
            for other in theirs:
                if left.names[at] == right.names[other]:
                    return self._pair(at, other)
        return bool(ours) and self._pair(ours[-1], theirs[-1])

    def _same(self, left: Term, right: Term, depth: int) -> bool:
        is_shared = left.loose == 0 and right.loose == 0 and left.height > 3
        if is_shared and (id(left), id(right)) in self.equal:
            return True
        self.budget.enter()
        if isinstance(left, Lam) or isinstance(right, Lam):
            same = not isinstance(left, Pi) and not isinstance(right, Pi)
            same = same and self._same(_under_binder(left), _under_binder(right), depth + 1)
        elif isinstance(left, Pi) and isinstance(right, Pi):
            same = self._same(left.domain, right.domain, depth)
            same = same and self._same(left.body, right.body, depth + 1)
        elif theory_of(left) is not None or self._is_operator(right):
            self.sums.append((left, right, depth, self.left.count, self.right.count))
            same = True
        elif isinstance(left, App) and isinstance(right, App) and self._heads(left, right, depth):
            same = self._arguments(left, right, depth)
        else:
            same = self._unfolded(left, right, depth)
        self.budget.leave()
        if same and is_shared:
            self.equal[id(left), id(right)] = (left, right)
        return same

    def _is_operator(self, right: Term) -> bool:
        if isinstance(right, App) and isinstance(right.head, Constant) and right.head.builtin:
            return any(meaning.theory is not None for meaning in self.pairs.of(right.head))
        return False

    def _heads(self, left: App, right: App, depth: int) -> bool:
        if isinstance(right.head, Constant):
            return left.head in self.pairs.of(right.head)
        ours, theirs = left.head.loose, right.head.loose
        if ours <= depth or theirs <= depth:
            return ours == theirs
        return self._pair(self.left.position(ours, depth), self.right.position(theirs, depth))

    def _arguments(self, left: App, right: App, depth: int) -> bool:
        args = right.args
        if len(left.args) != len(args):
            return False
        if isinstance(left.head, Constant):
            args = self.pairs.arrange(left.head, args)
        for position, ours in enumerate(left.args):
            if not self._same(ours, args[position], depth):
                return False
        return True

    def _unfolded(self, left: Term, right: Term, depth: int) -> bool:
        self.is_literal = False
        if isinstance(left, App) and _can_unfold(left) and distance(left) >= distance(right):
            return self._same(unfold(left), right, depth)
        if isinstance(right, App) and _can_unfold(right):
            return self._same(left, unfold(right), depth)
        return False

    def _translate(self, right: Term, depth: int) -> Term:
        """`right` with the constants and variables of the left."""
        self.budget.step()
        if isinstance(right, Lam):
            return Lam(right.name, self._translate(right.body, depth + 1))
        if not isinstance(right, App):
            raise _UnpairedError
        head, args = right.head, [self._translate(arg, depth) for arg in right.args]
        if isinstance(head, Constant):
            for meaning in self.pairs.of(head):
                return App(meaning, self.pairs.arrange(meaning, args))
            if not _can_unfold(right):
                raise _UnpairedError
            return self._translate(unfold(right), depth)
        if head.loose <= depth:
            return App(head, args)
        position = self.right.partners[self.right.position(head.loose, depth)]
        if position >= self.left.count:
            raise _UnpairedError
        return variable(self.left.count - 1 - position + depth, args)


def _under_binder(function: Term) -> Term:
    """The body of a function, which is eta-expanded if it is not written with a binder."""
    if isinstance(function, Lam):
        return function.body
    shifted = shift(function, 1)
    if not isinstance(shifted, App):
        return shifted
    return App(shifted.head, [*shifted.args, variable(0, [])])


def _can_unfold(term: App) -> bool:
    if not is_defined(term):
        return False
    assert isinstance(term.head, Constant)
    body, binders = term.head.definition, 0
    while isinstance(body, Lam):
        body, binders = body.body, binders + 1
    return binders >= len(term.args)
