"""The ways in which a call of the induction hypothesis can be smaller than the goal."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import Head, Term
from lfpy.prover.search.library import Library
from lfpy.prover.search.parameters import Subterms
from lfpy.prover.search.rules import Lemma, Rule
from totality.kernel.statements import ARGUMENT, LEXICOGRAPHIC, Order

_LESS: Final = 0
_SAME: Final = 1
_EITHER: Final = 2


@final
class Choice:
    """The callee's input with that `number` must be one of `pieces`."""

    def __init__(self, number: int, pieces: list[Rule]) -> None:
        self.number = number
        self.pieces = pieces


@final
class Descents:
    """For a goal with these `inputs`. A way is a list of choices that must all be made."""

    def __init__(
        self, library: Library, inputs: list[Term], types: dict[Head, Term], budget: Budget
    ) -> None:
        self.library = library
        self.inputs = inputs
        self.types = types
        self.budget = budget
        self._pieces: dict[int, list[Rule]] = {}
        self.ways: list[list[list[Choice]]] = []  # By the rank of the callee.
        for lemma in library.hypotheses:
            theirs = library.problem.members[lemma.rank][1]
            relation = _EITHER if lemma.rank < library.rank else _LESS
            self.ways.append(self._ways(lemma, theirs, relation, library.order))

    def _ways(self, lemma: Lemma, theirs: Order, relation: int, ours: Order) -> list[list[Choice]]:
        if theirs.form == ARGUMENT:
            pieces = self._subterms(ours.position)
            if relation != _EITHER:
                pieces = pieces[:1] if relation == _SAME else pieces[1:]
            number = lemma.inputs.index(theirs.position)
            family = lemma.families([theirs.position])[0]
            pieces = [piece for piece in pieces if piece.family is family]
            return [[Choice(number, pieces)]] if pieces else []
        ways: list[list[Choice]] = []
        level: list[list[Choice]] = [[]]
        for at, part in enumerate(theirs.parts):
            if theirs.form != LEXICOGRAPHIC:
                ways = _both(ways, self._ways(lemma, part, _EITHER, ours.parts[at]))
            ways += _both(level, self._ways(lemma, part, _LESS, ours.parts[at]))
            level = _both(level, self._ways(lemma, part, _SAME, ours.parts[at]))
        if relation == _LESS:
            return ways
        return level if relation == _SAME else ways + level

    def _subterms(self, position: int) -> list[Rule]:
        """The input at `position` itself, and then its parts."""
        pieces = self._pieces.get(position)
        if pieces is None:
            binder = self.library.statement.binders[position]
            subterms = Subterms(self.types, self.budget)
            type = instantiate(binder.type, self.inputs[:position])
            subterms.add(self.inputs[position], type, [])
            pieces = [Rule(None, part.term, part.type, 0) for part in subterms.found]
            self._pieces[position] = pieces
        return pieces


def _both(first: list[list[Choice]], second: list[list[Choice]]) -> list[list[Choice]]:
    return [one + other for one in first for other in second]
