"""The domain of rationals or integers. It takes short cuts to the results of `elimination`."""

from __future__ import annotations

from math import gcd

from lfpy.domains.cost import STEPS_PER_OPERATION, STEPS_PER_PART
from lfpy.domains.elimination import RingDomain
from lfpy.domains.equations import try_solving
from lfpy.domains.linear_forms import Form, Reader
from lfpy.domains.literals import Number, quotient
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import App
from lfpy.unify.solver import equate
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown


class NumberDomain(RingDomain):
    """`equal`, which the kernel trusts, takes no short cut."""

    reader: Reader  # Set once the operators are declared.

    def normalised(self, term: App, budget: Budget) -> App:
        reader = self.reader
        value = reader.value(term)
        if value is not None:
            budget.spend(STEPS_PER_OPERATION)
            return self.ring.literal(value)
        form = reader.form(term)
        if form is None or not form.is_ordered:
            return super().normalised(term, budget)
        budget.spend(STEPS_PER_PART * form.parts)
        return reader.term(form.constant, form.factors)

    def unify(self, store: Store, left: App, right: App) -> bool:
        form = self.reader.difference(left, right)
        if form is not None:
            store.budget.spend(STEPS_PER_PART * form.parts)
            if not form.factors:
                return not form.constant
            if form.is_ordered and not store.barrier:
                outcome = self._solve(store, form, left, right)
                if outcome is not None:
                    return outcome
        return super().unify(store, left, right)

    def _solve(self, store: Store, zero: Form, left: App, right: App) -> bool | None:
        """As `Elimination.solve`. `None`, and no change, if it would postpone."""
        constant, factors = zero.constant, zero.factors
        if len(factors) == 1:
            ((unknown, own),) = factors.items()
            if self.is_integral and constant % own:
                return False
            value = self.ring.literal(quotient(-constant, own))
            return try_solving(store, unknown.applied(), value)
        if len(factors) == 2 and not constant and not sum(factors.values()):
            first, second = factors
            return equate(store, first.applied(), second.applied())
        candidates = list(factors)
        if self.is_integral:
            divisor = gcd(*[factor.numerator for factor in factors.values()])
            if constant % divisor:
                return False
            if divisor != 1:
                constant //= divisor
                factors = {unknown: factor // divisor for unknown, factor in factors.items()}
            least = min([abs(factor.numerator) for factor in factors.values()])
            candidates = [unknown for unknown in factors if abs(factors[unknown]) == least]
        chosen = store.flexible(left) or store.flexible(right)
        if chosen is None or chosen not in candidates:
            chosen = max(candidates, key=lambda each: each.rank)
        if self.is_integral and abs(factors[chosen]) != 1:
            return self._reduce_coefficients(store, constant, factors, chosen)
        by = -factors.pop(chosen)
        rest = {unknown: quotient(factor, by) for unknown, factor in factors.items()}
        return try_solving(store, chosen.applied(), self.reader.term(quotient(constant, by), rest))

    def _reduce_coefficients(
        self, store: Store, constant: Number, factors: dict[Unknown, Number], least: Unknown
    ) -> bool | None:
        """As in `Elimination`: a step of Euclid's algorithm."""
        own, term = factors[least], self.reader.term
        value: dict[Unknown, Number] = {
            unknown: -(factor // own)
            for unknown, factor in factors.items()
            if unknown is not least and factor // own
        }
        value[store.unknown(least.type, None)] = 1
        outcome = try_solving(store, least.applied(), term(-(constant // own), value))
        return equate(store, term(constant, factors), self.ring.literal(0)) if outcome else outcome
