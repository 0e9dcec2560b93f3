"""Whether linear inequalities have a solution, by the simplex method in exact integers.

A row maps variables to coefficients, and stands for `sum >= 0`. The caller's variables are the
numbers from 0. Two keys are not variables: CONSTANT, and EPSILON, which is positive and as small
as need be, so that `sum > 0` is `sum - EPSILON >= 0`.
"""

from __future__ import annotations

from collections import deque
from math import floor, gcd
from typing import Final

from lfpy.domains.cost import charge, charge_number
from lfpy.domains.literals import Number, quotient
from lfpy.kernel.budget import Budget, LimitError

Row = dict[int, int]

CONSTANT: Final = -1
EPSILON: Final = -2
_FIRST_SLACK: Final = -3  # The value of row n is the variable -3 - n, which must not be negative.
MAX_BRANCHES: Final = 2_000
FEW_BRANCHES: Final = 50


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
        self.size = len(rows)
        for position, row in enumerate(rows):
            slack = _FIRST_SLACK - position
            self.bounded[slack] = {**row, slack: -1}

    def copy(self) -> Tableau:
        """It shares the rows, which are never changed in place."""
        twin = Tableau([], self.budget)
        twin.bounded, twin.free, twin.size = self.bounded.copy(), self.free.copy(), self.size
        return twin

    def add(self, row: Row) -> None:
        """One more row, for a tableau that began with none. Follow it with `repair`."""
        slack = _FIRST_SLACK - self.size
        self.size += 1
        row = {**row, slack: -1}
        work = 1 + len(self.free) // 16
        for variable, equation in self.free:
            if variable in row:
                row = _without(variable, row, equation)
                work += 1 + len(row) // 4
        bounded = self.bounded
        for basic in [key for key in row if key in bounded]:
            row = _without(basic, row, bounded[basic])
            work += 1 + len(row) // 4
        charge(self.budget, work)
        if (bits := row[slack].bit_length()) > 1024:
            charge_number(self.budget, bits)
        variable = max(row)
        if variable < 0:
            bounded[slack] = row
        else:  # No other bounded row has the variable, so there is nothing to pivot.
            self.free.append((variable, _negated(row) if row[variable] > 0 else row))

    def conflict(self) -> Conflict | None:
        self._eliminate_free()
        return self.repair()

    def repair(self, is_strict: bool = True) -> Conflict | None:
        """Pivot until no slack is negative. Unless it `is_strict`, EPSILON counts as zero."""
        while True:
            # Bland's rule, always the first variable that will do, keeps this from cycling.
            charge(self.budget, 1 + len(self.bounded) // 4)
            violated = [
                slack
                for slack, row in self.bounded.items()
                if (row.get(CONSTANT) or (is_strict and row.get(EPSILON, 0))) < 0
            ]
            if not violated:
                return None
            leaving = max(violated)
            row = self.bounded[leaving]
            slacks = [key for key in row if key <= _FIRST_SLACK]
            helpful = [slack for slack in slacks if row[slack] > 0]
            if not helpful:
                return Conflict([_FIRST_SLACK - slack for slack in slacks], CONSTANT not in row)
            self.bounded[max(helpful)] = self._pivot(leaving, max(helpful))

    def fractional(self) -> tuple[int, int] | None:
        """The first variable that is not whole, with its floor, where EPSILON is zero.

        The tableau must have no conflict.
        """
        bounded = self.bounded
        values: dict[int, Number] = {CONSTANT: 1}
        found: list[tuple[int, int]] = []
        work = 1
        for variable, row in reversed(self.free):
            work += len(row)
            total: Number = 0
            for key, factor in row.items():
                if key in values:
                    total += values[key] * factor
                elif key in bounded and CONSTANT in (other := bounded[key]):
                    total += quotient(other[CONSTANT], -other[key]) * factor
            value = values[variable] = quotient(total, -row[variable])
            if value.denominator != 1:
                found.append((variable, floor(value)))
        charge(self.budget, work)
        return min(found) if found else None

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
            row = _negated(row)
        scale = -row[entering]
        if scale.bit_length() > 1024:
            charge_number(self.budget, scale.bit_length())
        work = 1 + len(self.bounded) // 16
        for basic, other in self.bounded.items():
            if entering in other:
                total = self.bounded[basic] = _without(entering, other, row)
                work += 1 + len(total) // 2
        charge(self.budget, work)
        return row


def _negated(row: Row) -> Row:
    return {key: -factor for key, factor in row.items()}


def _without(variable: int, row: Row, equation: Row) -> Row:
    """`row` rid of `variable` by `equation`, in which its coefficient is negative."""
    scale, multiple = -equation[variable], row[variable]
    total = row.copy() if scale == 1 else {key: factor * scale for key, factor in row.items()}
    for key, factor in equation.items():
        if key not in total:
            total[key] = factor * multiple
        elif factor := total[key] + factor * multiple:
            total[key] = factor
        else:
            del total[key]
    divisor = gcd(*total.values())
    return total if divisor == 1 else {key: factor // divisor for key, factor in total.items()}


def _sides(variable: int, below: int) -> list[Row]:
    """`variable` is at most `below`, or else above it."""
    return [
        {variable: sign, CONSTANT: constant} if constant else {variable: sign}
        for sign, constant in ((-1, below), (1, -below - 1))
    ]


def find_integer_solution(start: Tableau) -> bool | None:
    """A short branch and bound from a tableau without conflict. `None` if that leaves it open."""
    pending = deque([start])
    for _ in range(FEW_BRANCHES):
        if not pending:
            return False
        tableau = pending.popleft()
        fractional = tableau.fractional()
        if fractional is None:
            return True
        for row in _sides(*fractional):
            case = tableau.copy()
            case.add(row)
            if case.repair(False) is None:
                pending.append(case)
    return None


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
        fractional = tableau.fractional()
        if fractional is None:
            return True
        variable = fractional[0]
        for row in _sides(*fractional):
            pending.append({**bounds, (variable, row[variable]): row})
    raise LimitError(
        f"after {MAX_BRANCHES:,} cases, it is still open whether"
        " these inequalities have a solution in integers"
    )
