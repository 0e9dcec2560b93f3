"""Whether linear inequalities have a solution, by the simplex method in exact integers.

A row maps variables to coefficients, and stands for `sum >= 0`. The caller's variables are the
numbers from 0. Two keys are not variables: CONSTANT, and EPSILON, which is positive and as small
as need be, so that `sum > 0` is `sum - EPSILON >= 0`.
"""

from __future__ import annotations

from collections import deque
from fractions import Fraction
from math import floor, gcd
from typing import Final

from lfpy.domains.cost import charge, charge_number
from lfpy.kernel.budget import Budget, LimitError

Row = dict[int, int]

CONSTANT: Final = -1
EPSILON: Final = -2
_FIRST_SLACK: Final = -3  # The value of row n is the variable -3 - n, which must not be negative.
MAX_BRANCHES: Final = 2_000


class Conflict:
    """A sum of positive multiples of `rows` has no variable, and is negative.

    If it `is_tight`, it is negative only by a multiple of EPSILON.
    """

    def __init__(self, rows: list[int], is_tight: bool) -> None:
        self.rows = rows
        self.is_tight = is_tight


class Tableau:
    """Each basic variable has an equation `sum = 0`, in which its own coefficient is negative.

    Invariant: no other equation mentions it. The other variables are taken to be zero.
    """

    def __init__(self, rows: list[Row], budget: Budget) -> None:
        self.budget = budget
        self.bounded: dict[int, Row] = {}  # By basic slack variable.
        self.free: list[tuple[int, Row]] = []  # Set aside, in order: any value will do for these.
        for position, row in enumerate(rows):
            slack = _FIRST_SLACK - position
            self.bounded[slack] = {**row, slack: -1}

    def conflict(self) -> Conflict | None:
        self._eliminate_free()
        while True:
            # Bland's rule, always the first variable that will do, keeps this from cycling.
            charge(self.budget, len(self.bounded))
            violated = [slack for slack, row in self.bounded.items() if _is_negative(row)]
            if not violated:
                return None
            leaving = max(violated)
            row = self.bounded[leaving]
            slacks = [key for key in row if key <= _FIRST_SLACK]
            helpful = [slack for slack in slacks if row[slack] > 0]
            if not helpful:
                return Conflict([_FIRST_SLACK - slack for slack in slacks], CONSTANT not in row)
            self.bounded[max(helpful)] = self._pivot(leaving, max(helpful))

    def values(self) -> dict[int, Fraction]:
        """A solution, if there is neither a conflict nor an EPSILON. Those not listed are zero."""
        values = {CONSTANT: Fraction(1)}
        for variable, row in [*self.bounded.items(), *reversed(self.free)]:
            charge(self.budget, len(row))
            total = sum(values[key] * factor for key, factor in row.items() if key in values)
            values[variable] = Fraction(total, -row[variable])
        return {variable: value for variable, value in values.items() if variable >= 0}

    def _eliminate_free(self) -> None:
        # Short equations first: they add the least to the others.
        for slack in sorted(self.bounded, key=lambda each: len(self.bounded[each])):
            variable = max(self.bounded[slack])
            if variable >= 0:
                self.free.append((variable, self._pivot(slack, variable)))

    def _pivot(self, leaving: int, entering: int) -> Row:
        """Take out the equation of `leaving`, and use it to rid the others of `entering`."""
        row = self.bounded.pop(leaving)
        if row[entering] > 0:
            row = {key: -factor for key, factor in row.items()}
        scale = -row[entering]
        if scale.bit_length() > 1024:
            charge_number(self.budget, scale.bit_length())
        work = 1 + len(self.bounded) // 16
        for basic, other in self.bounded.items():
            multiple = other.get(entering)
            if multiple is not None:
                total = {key: factor * scale for key, factor in other.items()}
                for key, factor in row.items():
                    total[key] = total.get(key, 0) + factor * multiple
                divisor = gcd(*total.values())
                self.bounded[basic] = {
                    k: factor // divisor for k, factor in total.items() if factor
                }
                work += 1 + len(total) // 2
        charge(self.budget, work)
        return row


def _is_negative(row: Row) -> bool:
    return (row.get(CONSTANT) or row.get(EPSILON, 0)) < 0


def has_integer_solution(rows: list[Row], budget: Budget) -> bool:
    """Branch and bound. Going breadth first, it cannot pass a solution by for ever."""
    pending: deque[dict[tuple[int, int], Row]] = deque([{}])
    for _ in range(MAX_BRANCHES):
        if not pending:
            return False
        bounds = pending.popleft()
        tableau = Tableau([*rows, *bounds.values()], budget)
        if tableau.conflict() is not None:
            continue
        fractional = [item for item in tableau.values().items() if item[1].denominator != 1]
        if not fractional:
            return True
        variable, value = min(fractional)
        for sign, constant in ((-1, floor(value)), (1, -floor(value) - 1)):
            row = {variable: sign, CONSTANT: constant} if constant else {variable: sign}
            pending.append({**bounds, (variable, sign): row})
    raise LimitError(
        f"after {MAX_BRANCHES:,} cases, it is still open whether"
        " these inequalities have a solution in integers"
    )
