"""Solving equations between strings."""

from __future__ import annotations

from lfpy.domains.concatenation import Monoid, Spelling, Symbol
from lfpy.domains.cost import charge
from lfpy.domains.equations import (
    Equational,
    blockers,
    is_out_of_reach,
    postpone,
    try_solving,
)
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import App
from lfpy.unify.solver import equate
from lfpy.unify.store import Store


class StringDomain(Equational):
    def __init__(self, monoid: Monoid) -> None:
        super().__init__()
        self.commutes = False
        self.monoid = monoid

    def equal(self, left: App, right: App, budget: Budget) -> bool:
        return self.monoid.equal(left, right, budget)

    def normalised(self, term: App, budget: Budget) -> App:
        spelling = Spelling(self.monoid, budget)
        return spelling.term(spelling.normal(term))

    def unify(self, store: Store, left: App, right: App) -> bool:
        work = Matching(self.monoid, store)
        return work.solve(work.normal(left), work.normal(right))


class Matching(Spelling):
    """A flexible atom stands for any string. Every other symbol is exactly one long."""

    def __init__(self, monoid: Monoid, store: Store) -> None:
        super().__init__(monoid, store.budget)
        self.store = store

    def solve(self, left: list[Symbol], right: list[Symbol]) -> bool:
        left, right = _without_common_ends(left, right)
        if not left or not right:
            return self._all_empty(left or right)
        if len(left) == 1 and len(right) == 1:
            return self._equate(left, right)
        for end, rest in ((0, slice(1, None)), (-1, slice(None, -1))):
            if not self._is_flexible(left[end]) and not self._is_flexible(right[end]):
                ends_agree = self._equate([left[end]], [right[end]])
                return ends_agree and self._equate(left[rest], right[rest])
        for ours, theirs in ((left, right), (right, left)):
            outcome = None
            if len(ours) == 1 and self._is_flexible(ours[0]):
                outcome = self._assign(ours[0], theirs)
            elif all(self._is_fixed(symbol) for symbol in theirs):
                outcome = self._match(ours, theirs)
            if outcome is not None:
                return outcome
        return postpone(self.store, self.term(left), self.term(right))

    def _is_flexible(self, symbol: Symbol) -> bool:
        return isinstance(symbol, int) and self.store.flexible(self.terms[symbol]) is not None

    def _is_fixed(self, symbol: Symbol) -> bool:
        return isinstance(symbol, str) or not blockers(self.store, [self.terms[symbol]])

    def _equate(self, left: list[Symbol], right: list[Symbol]) -> bool:
        return equate(self.store, self.term(left), self.term(right))

    def _all_empty(self, symbols: list[Symbol]) -> bool:
        return all(self._equate([symbol], []) for symbol in symbols)

    def _assign(self, symbol: Symbol, value: list[Symbol]) -> bool | None:
        if symbol in value:
            at = value.index(symbol)
            return self._all_empty(value[:at] + value[at + 1 :])
        flex = self.term([symbol])
        for other in value:
            is_rigid_atom = isinstance(other, int) and self._is_fixed(other)
            if is_rigid_atom and is_out_of_reach(self.store, flex, self.term([other])):
                return False
        return try_solving(self.store, flex, self.term(value))

    def _match(self, pattern: list[Symbol], text: list[Symbol]) -> bool | None:
        """`text` is fixed. `None` if there may be several ways to cut it."""
        gaps: list[Symbol] = []
        pieces: list[list[Symbol]] = [[]]
        for symbol in pattern:
            if self._is_fixed(symbol):
                pieces[-1].append(symbol)
            else:
                gaps.append(symbol)
                pieces.append([])
        # `solve` has left a flexible atom at each end, so the outer pieces are empty.
        pieces = pieces[1:-1]
        earliest = self._place(pieces, text)
        if earliest is None:
            return False
        backwards = self._place([piece[::-1] for piece in reversed(pieces)], text[::-1])
        assert backwards is not None
        if earliest != [(len(text) - stop, len(text) - start) for start, stop in backwards[::-1]]:
            return None
        starts = [0] + [stop for _, stop in earliest]
        stops = [start for start, _ in earliest] + [len(text)]
        return all(self._equate([gap], text[starts[at] : stops[at]]) for at, gap in enumerate(gaps))

    def _place(
        self, pieces: list[list[Symbol]], text: list[Symbol]
    ) -> list[tuple[int, int]] | None:
        """The start and stop of each piece in `text`, in order and each as early as it can be."""
        places = []
        at = 0
        for piece in pieces:
            while text[at : at + len(piece)] != piece:
                charge(self.budget, 1 + len(piece) // 64)
                at += 1
                if at + len(piece) > len(text):
                    return None
            places.append((at, at + len(piece)))
            at += len(piece)
        return places


def _without_common_ends(
    left: list[Symbol], right: list[Symbol]
) -> tuple[list[Symbol], list[Symbol]]:
    shorter = min(len(left), len(right))
    start = 0
    while start < shorter and left[start] == right[start]:
        start += 1
    end = 0
    while start + end < shorter and left[-1 - end] == right[-1 - end]:
        end += 1
    return left[start : len(left) - end], right[start : len(right) - end]
