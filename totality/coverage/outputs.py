"""Output coverage: each subgoal is total, and its pattern matches whatever it may return."""

from __future__ import annotations

from typing import final

from lfpy.kernel.substitution import instantiate, instantiate_first, mark_variables
from lfpy.kernel.terms import App, Lam, Pi, Term, family_of
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.unify.unknowns import Context, pattern
from totality.checking import Checking
from totality.clauses import Clause, unknown_values
from totality.coverage.matching import Rule
from totality.coverage.procedure import Coverage
from totality.coverage.splitting import dependent_unknown
from totality.facts import OUTPUT, Mode
from totality.failures import Lacking, OutputsMissing


@final
class Outputs:
    """The subgoals of one clause, in running order."""

    def __init__(self, checking: Checking, clause: Clause) -> None:
        self.checking = checking
        self.clause = clause
        self.telescope = clause.telescope
        self.known = [False] * len(self.telescope.domains)  # Which variables have a value.
        self.values: list[Term] = []  # A goal variable for each, made when first needed.

    def check(self) -> None:
        checking, clause = self.checking, self.telescope
        used = clause.used
        if all(used):
            return
        for at in checking.mode(clause.head).inputs:
            mark_variables(clause.target.args[at], self.known, len(used), 0)
        for position in range(len(used) - 1, -1, -1):
            if used[position]:
                continue
            goal = clause.part(position)
            if checking.total(goal.head) is None:
                raise Lacking("totality", self.clause, position, goal.head, "total")
            mode = checking.mode(goal.head)
            if not self._takes_anything(goal, position, mode):
                self._cover(goal, position, mode)
            for at in mode.outputs:
                mark_variables(goal.target.args[at], self.known, position, len(goal.domains))

    def _takes_anything(self, goal: Telescope, position: int, mode: Mode) -> bool:
        """Whether the outputs are distinct new variables that may use all that can occur there."""
        seen: list[int] = []
        for at in mode.outputs:
            term, depth = goal.target.args[at], len(goal.domains)
            while isinstance(term, Lam):
                term, depth = term.body, depth + 1
            assert isinstance(term, App)
            slot = position - (term.head.loose - depth)
            if term.head.loose <= depth or self.known[slot] or slot in seen:
                return False
            seen.append(slot)
            indices = pattern(term.args)
            if indices is None or any(index >= depth for index in indices):
                return False
            family = family_of(telescope_of(goal.head).domains[at])
            for index in range(depth):
                binder = depth - 1 - index
                if index not in indices and (
                    binder >= len(goal.domains)
                    or self.checking.subordination.within(family_of(goal.domains[binder]), family)
                ):
                    return False
        return True

    def _cover(self, goal: Telescope, position: int, mode: Mode) -> None:
        checking = self.checking
        world = checking.world(goal.head)
        if world is None:
            raise Lacking("worlds", self.clause, position, goal.head, "worlds")
        if not self.values:
            self.values = unknown_values(checking.store, self.telescope)
        opened = Telescope(instantiate_first(goal.type, self.values, position))
        context: Context | None = None
        for at, domain in enumerate(opened.domains):
            context = Context(context, opened.names[at], domain)
        args: list[Term] = []
        for at, domain in enumerate(telescope_of(goal.head).domains):
            if mode.signs[at] == OUTPUT:
                args.append(dependent_unknown(checking, instantiate(domain, args), context))
            else:
                args.append(opened.target.args[at])
        whole: Term = App(goal.head, args)
        for at in range(len(opened.domains) - 1, -1, -1):
            whole = Pi(opened.names[at], opened.domains[at], whole)
        patterns = [goal.target.args[at] for at in mode.outputs]
        rule = Rule(self.clause.name, self.telescope, position, patterns, len(goal.domains))
        coverage = Coverage(checking, world, whole, [whole], [args[at] for at in mode.outputs])
        coverage.run([rule])
        if coverage.missing:
            raise OutputsMissing(
                self.clause, position, mode, coverage.missing, coverage.missing_count
            )
