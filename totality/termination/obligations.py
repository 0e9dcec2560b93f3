"""What `%terminates` and `%reduces` demand of a clause."""

from __future__ import annotations

from typing import final

from lfpy.kernel.terms import Constant, Term, family_of
from lfpy.syntax.telescope import Telescope
from totality.checking import Checking
from totality.clauses import Clause, rigid_values
from totality.facts import Reduction, Termination
from totality.failures import DefinedFamily, Lacking, LocalCycle, NotSmaller
from totality.holes import Hole
from totality.termination.comparison import twelf_follows
from totality.termination.evidence import really_follows
from totality.termination.fact_cases import Fact
from totality.termination.measures import measure


@final
class Obligations:
    """Those of one clause. In the methods, `outer` closes the telescope beside it."""

    def __init__(self, checking: Checking, clause: Clause) -> None:
        self.checking = checking
        self.clause = clause
        self.binder = len(clause.telescope.domains)
        # With a world, the blocks vouch for every assumption. Without one, nothing else does.
        self.has_world = checking.world(clause.telescope.head) is not None
        self.by_first_orders = False
        self.only_assumptions = False  # Whether the clause itself is known to be in order.
        self.reduction: Reduction | None = None  # For its family, in place of the latest.
        self.needs_facts = False  # Set if some call is smaller only by a `%reduces`.
        self.has_local_premises = False  # Set if some assumption has a premise.

    def terminates(self) -> None:
        self._terminates(self.clause.telescope, [], [], True)

    def terminates_late(self) -> None:
        """A clause that comes after its family's order must keep to it as an assumption must."""
        for by_first_orders in (False, True):
            self.by_first_orders = by_first_orders
            self._terminates(self.clause.telescope, [], [], False)

    def reduces(self) -> None:
        self._reduces(self.clause.telescope, [], [], True)

    def _terminates(
        self, clause: Telescope, outer: list[Term], known: list[Fact], is_outermost: bool
    ) -> None:
        self._require_declared(clause.head)
        used = clause.used
        if all(used):
            return
        self.checking.budget.enter()
        self.has_local_premises = self.has_local_premises or not is_outermost
        own = self._order(clause.head)
        values = rigid_values(clause, outer, False)
        facts = list(known)
        for position in range(len(used) - 1, -1, -1):
            if used[position]:
                continue
            if is_outermost:
                self.binder = position
            goal = clause.part(position)
            inner = rigid_values(goal, values[: len(outer) + position], True)
            for at, is_parameter in enumerate(goal.used):
                if not is_parameter:
                    self._assumption(goal.part(at), inner[: len(outer) + position + at], facts)
            self._require_declared(goal.head)
            theirs = self._order(goal.head)
            if theirs.group is not own.group:
                if not is_outermost:
                    self._refuse_cycle(clause.head, own, goal.head, theirs)
            elif not (is_outermost and self.only_assumptions):
                relation = "<=" if theirs.rank < own.rank else "<"
                left, right = measure(theirs.order, goal, inner), measure(own.order, clause, values)
                self._require(Fact(left, relation, right), facts, goal.head)
            self._add_fact(goal, inner, facts)
        self.checking.budget.leave()

    def _assumption(self, assumption: Telescope, outer: list[Term], facts: list[Fact]) -> None:
        self._terminates(assumption, outer, facts, False)
        checking = self.checking
        if self.has_world or self.by_first_orders:
            return
        if not all(assumption.used) and not checking.as_twelf(Hole.REDECLARED):
            # A later order takes the earlier claims for granted, which this assumption may upset.
            self.by_first_orders = True
            self._terminates(assumption, outer, facts, False)
            self.by_first_orders = False
        if checking.reduction(assumption.head) is not None:  # noqa: SIM102
            if not checking.as_twelf(Hole.LOCAL_REDUCTION):
                self._reduces(assumption, outer, facts, False)

    def _refuse_cycle(
        self, family: Constant, own: Termination, callee: Constant, theirs: Termination
    ) -> None:
        """Calls between groups must go back in time, or lead where no call returns from."""
        checking = self.checking
        # Twelf compares two families that once shared a group, so it may refuse this itself.
        if family in theirs.group.families and checking.as_twelf(Hole.REDECLARED):
            raise LocalCycle(self.clause, self.binder, family, callee)
        may_return = checking.subordination.within(family, callee)
        if may_return and checking.facts.is_later(theirs.group, own.group):  # noqa: SIM102
            if not checking.as_twelf(Hole.LOCAL_CYCLE):
                raise LocalCycle(self.clause, self.binder, family, callee)

    def _reduces(
        self, clause: Telescope, outer: list[Term], known: list[Fact], is_outermost: bool
    ) -> None:
        self._require_declared(clause.head)
        self.checking.budget.enter()
        values = rigid_values(clause, outer, False)
        facts = list(known)
        for position, used in enumerate(clause.used):
            if used:
                continue
            if is_outermost:
                self.binder = position
            self.has_local_premises = self.has_local_premises or not is_outermost
            goal = clause.part(position)
            self._require_declared(goal.head)
            inner = rigid_values(goal, values[: len(outer) + position], True)
            before = list(facts)
            self._add_fact(goal, inner, facts)
            for at, is_parameter in enumerate(goal.used):
                if not is_parameter:
                    given = facts if self.checking.as_twelf(Hole.SELF_JUSTIFIED) else before
                    self._reduces(goal.part(at), inner[: len(outer) + position + at], given, False)
        if is_outermost:
            self.binder = len(clause.domains)
        claim = self._reduction(clause.head)
        if claim is None:
            raise Lacking("termination", self.clause, self.binder, clause.head, "reduces")
        if not (is_outermost and self.only_assumptions):
            self._require(_fact(claim, clause, values), facts, None)
        earlier = None if is_outermost or self.has_world else claim.earlier
        while earlier is not None and not self.checking.as_twelf(Hole.REDECLARED):
            self._require(_fact(earlier, clause, values), facts, None)
            earlier = earlier.earlier
        self.checking.budget.leave()

    def _reduction(self, family: Constant) -> Reduction | None:
        own = self.reduction if family is self.clause.telescope.head else None
        return own or self.checking.reduction(family)

    def _add_fact(self, goal: Telescope, values: list[Term], facts: list[Fact]) -> None:
        """By Twelf's rules, a subgoal under a parameter yields none."""
        if not any(goal.used) or (self.checking.is_extended and self._are_harmless(goal)):
            for reduction in self.checking.reductions(self._reduction(goal.head)):
                facts.append(_fact(reduction, goal, values))

    def _are_harmless(self, goal: Telescope) -> bool:
        """A parameter is a derivation too, and only a world holds it to its family's claim."""
        if self.has_world:
            return True
        for at, is_parameter in enumerate(goal.used):
            if is_parameter and self.checking.reduction(family_of(goal.domains[at])) is not None:
                return False
        return True

    def _require(self, goal: Fact, facts: list[Fact], callee: Constant | None) -> None:
        checking, family = self.checking, self.clause.telescope.head
        twelfs = None if checking.is_extended else twelf_follows(checking, goal, facts)
        holds = twelfs is not False
        if holds and not really_follows(checking, family, goal, []):
            self.needs_facts = True
            holds = really_follows(checking, family, goal, facts)
            holds = holds or (twelfs is True and checking.as_twelf(Hole.ORDER))
        if not holds:
            raise NotSmaller(self.clause, self.binder, goal.left, goal.relation, goal.right, callee)

    def _order(self, family: Constant) -> Termination:
        order = self.checking.order(family)
        if order is None:
            raise Lacking("termination", self.clause, self.binder, family, "terminates")
        return (order.first or order) if self.by_first_orders else order

    def _require_declared(self, family: Constant) -> None:
        if family.definition is not None:
            raise DefinedFamily(self.clause, self.binder, family)


def _fact(reduction: Reduction, call: Telescope, values: list[Term]) -> Fact:
    left, right = measure(reduction.left, call, values), measure(reduction.right, call, values)
    return Fact(left, reduction.relation, right)
