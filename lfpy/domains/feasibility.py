"""Checking linear inequalities as they come, from the tableau of the check before.

It answers only where nothing is forced, so the way that it pivots cannot show in a solution.
"""

from __future__ import annotations

from math import gcd, lcm

from lfpy.domains.arithmetic import NumberDomain
from lfpy.domains.cost import STEPS_PER_PART, charge
from lfpy.domains.simplex import CONSTANT, EPSILON, Row, Tableau, find_integer_solution
from lfpy.kernel.terms import App
from lfpy.unify.store import Equation, Store, Undo
from lfpy.unify.unknowns import Unknown


class Checked(Undo):
    """The `rows` can all hold, and `tableau` shows how.

    An equation is replaced when one of its unknowns is solved, so its row is good while it waits.
    """

    def __init__(
        self,
        owner: Feasibility,
        store: Store,
        variables: dict[Unknown, int],
        rows: dict[Equation, Row],
        tableau: Tableau,
    ) -> None:
        super().__init__()
        self.owner = owner
        self.store = store
        self.variables = variables  # Shared with later checks, which add to its end.
        self.count = len(variables)
        self.rows = rows
        self.tableau = tableau
        self.before = owner.last

    def undo(self) -> None:
        self.owner.last = self.before


class Feasibility:
    def __init__(self, domain: NumberDomain) -> None:
        self.domain = domain
        self.last: Checked | None = None

    def check(self, store: Store, waiting: list[Equation]) -> bool | list[Row] | None:
        """Whether they can hold together; or their rows, if more work is needed to settle them.

        `None` if one is not linear. No blocker of `waiting` may be solved.
        """
        charge(store.budget, len(waiting))  # It also bounds the memory that the trail keeps.
        last = self.last
        if last is not None and last.store is not store:
            last = self.last = None  # It is left from another search.
        known, variables = ({}, {}) if last is None else (last.rows, last.variables)
        while last is not None and len(variables) > last.count:
            variables.popitem()
        rows: dict[Equation, Row] = {}
        new: list[Row] = []
        for equation in waiting:
            row = known.get(equation)
            if row is None:
                row = self._row(store, equation, variables)
                if row is None:
                    return None
                new.append(row)
            rows[equation] = row
        if last is not None and len(rows) == len(known) + len(new):
            tableau = last.tableau.copy()
        else:
            tableau, new = Tableau([], store.budget), list(rows.values())
        for row in new:
            tableau.add(row)
        conflict = tableau.repair()
        if conflict is not None and (not conflict.is_tight or tableau.repair(False) is not None):
            return False
        self.last = Checked(self, store, variables, rows, tableau)
        store.trail.append(self.last)
        if conflict is None:
            outcome = not self.domain.is_integral or find_integer_solution(tableau)
            if outcome is not None:
                return outcome
        return _renumbered([rows[equation] for equation in waiting])

    def _row(self, store: Store, equation: Equation, variables: dict[Unknown, int]) -> Row | None:
        """It has whole coefficients; over the integers, it is rounded."""
        marked = equation.right
        assert isinstance(marked, App)
        goal = marked.args[0]
        assert isinstance(goal, App)
        reader = self.domain.reader
        form = reader.difference(goal.args[0], goal.args[1])
        if form is not None and not form.is_ordered:
            # The order of the variables decides which equation is forced first.
            form = reader.form(self.domain.normalised(App(reader.minus, goal.args), store.budget))
        if form is None or not form.factors:
            return None
        store.budget.spend(STEPS_PER_PART * form.parts)
        constant = form.constant
        factors = {
            variables.setdefault(unknown, len(variables)): factor
            for unknown, factor in form.factors.items()
        }
        if self.domain.is_integral:
            divisor = gcd(*[factor.numerator for factor in factors.values()])
            row = {key: factor // divisor for key, factor in factors.items()}
            whole = constant // divisor
        else:
            scale = lcm(constant.denominator, *[each.denominator for each in factors.values()])
            row = {key: (each * scale).numerator for key, each in factors.items()}
            whole = (constant * scale).numerator
        if whole:
            row[CONSTANT] = whole
        row[EPSILON] = -1
        return row


def _renumbered(rows: list[Row]) -> list[Row]:
    """Without EPSILON, and with variables by first occurrence, whatever was checked before."""
    numbers = {CONSTANT: CONSTANT}
    return [
        {
            numbers.setdefault(key, len(numbers)): factor
            for key, factor in row.items()
            if key != EPSILON
        }
        for row in rows
    ]
