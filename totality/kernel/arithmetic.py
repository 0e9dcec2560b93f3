"""Difference logic with `max`, over the integers: what a comparison of heights comes to."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.budget import Budget

ZERO: Final = 0  # The unknown that stands for the number 0. Every other is at least 1.

Height = dict[int, int]  # The largest of `unknown + offset`. It is not empty.


@final
class Bound:
    """`low + gap <= high`, where `gap` is 0 or 1."""

    def __init__(self, low: Height, gap: int, high: Height) -> None:
        self.low = low
        self.gap = gap
        self.high = high

    def negated(self) -> Bound:
        return Bound(self.high, 1 - self.gap, self.low)

    def is_evident(self) -> bool:
        """Whether it holds of each term of `low` and the term of `high` with the same unknown."""
        for unknown, offset in self.low.items():
            theirs = self.high.get(unknown)
            if theirs is None or offset + self.gap > theirs:
                return False
        return True


Formula = list[list[Bound]]  # All the bounds of one alternative hold.


def is_satisfiable(formulas: list[Formula], count: int, budget: Budget) -> bool:
    """Whether some values of the `count` unknowns make all `formulas` true."""
    bounds = [Bound({ZERO: 0}, 1, {unknown: 0}) for unknown in range(1, count)]
    choices: list[Formula] = []
    for formula in formulas:
        if not formula:
            return False
        if len(formula) == 1:
            bounds += formula[0]
        else:
            choices.append(formula)
    pending = [(bounds, 0)]
    while pending:
        bounds, chosen = pending.pop()
        if _is_consistent(bounds, count, budget):
            if chosen == len(choices):
                return True
            pending += [(bounds + alternative, chosen + 1) for alternative in choices[chosen]]
    return False


def _is_consistent(bounds: list[Bound], count: int, budget: Budget) -> bool:
    """Lowers each unknown from 0 only as far as it must go, to find the greatest solution.

    Adding one number to all unknowns keeps a solution, and so does narrowing to `widest` a gap
    between two neighbouring values. So if there is one, there is one above `floor`.
    """
    widest = 1
    for bound in bounds:
        widest = max(widest, 2 + max(bound.low.values()), 2 + max(bound.high.values()))
    floor = -count * widest
    values = [0] * count
    is_settled = False
    while not is_settled:
        is_settled = True
        for bound in bounds:
            budget.spend(len(bound.low) + len(bound.high))
            high = max([values[unknown] + offset for unknown, offset in bound.high.items()])
            for unknown, offset in bound.low.items():
                most = high - offset - bound.gap
                if most < floor:
                    return False
                if values[unknown] > most:
                    values[unknown] = most
                    is_settled = False
    return True
