"""World checking: every call is made in a context that its callee's blocks describe."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lfpy.development.contents import Block
from lfpy.kernel.expansion import expand_variable
from lfpy.kernel.substitution import instantiate, shift
from lfpy.kernel.terms import Constant, Pi, Term, family_of
from lfpy.syntax.telescope import Telescope
from lfpy.unify.solver import unify, unsolved
from lfpy.unify.unknowns import Context
from totality.checking import Checking
from totality.clauses import UNUSED, Clause, with_declared_head
from totality.facts import World
from totality.failures import Lacking, Misfit
from totality.kernel.calls import Part
from totality.kernel.statements import Block as Schema
from totality.kernel.variables import Variable


@final
class Fit:
    """Whether `entries`, less those irrelevant to `callee`, are a run of instances of blocks.

    Each entry is a type in the scope of those before it. The run starts at `first`.
    """

    def __init__(
        self, checking: Checking, entries: list[Term], callee: Constant, first: int = 0
    ) -> None:
        self.store = checking.store
        self.entries = entries
        self.first = first
        self.families = [family_of(entry) for entry in entries]
        self.relevant = [checking.subordination.within(f, callee) for f in self.families]
        self.contexts: list[Context | None] = [None]
        for entry in entries:
            self.contexts.append(Context(self.contexts[-1], "", entry))

    def run(self, blocks: list[Schema], accepts: Callable[[Part], bool]) -> list[Part] | None:
        """`accepts` sees each instance while its `some` values are still unknowns of the store."""
        # Instances share no unknowns, so all that matters of a start is how far it can get.
        reached: dict[int, list[Part]] = {self.first: []}
        for start in range(self.first, len(self.entries) + 1):
            parts = reached.get(start)
            if parts is None:
                continue
            if not any(self.relevant[start:]):
                return parts
            for block in blocks:
                mark = self.store.mark()
                part = self._instance(block, start)
                if part is not None and part.positions[-1] + 1 not in reached and accepts(part):
                    reached[part.positions[-1] + 1] = [*parts, part]
                self.store.undo(mark)
        return None

    def fits(self, world: World) -> bool:
        return self.run(world.schemas, _accept) is not None

    def _instance(self, block: Schema, at: int) -> Part | None:
        store, binders = self.store, block.binders
        if not block.entries:
            return None
        if self.relevant[at] and self.families[at] is not block.families[block.some]:
            return None
        values: list[Term] = []
        for binder in binders[: block.some]:
            values.append(store.fresh(instantiate(binder.type, values), self.contexts[at]))
        part = Part(block, at, list(values), [])
        while len(values) < len(binders):
            if at == len(self.entries):
                return None
            mark, type = store.mark(), binders[len(values)].type
            is_match = self.families[at] is block.families[len(values)] and unify(
                store, self.entries[at], instantiate(type, values)
            )
            if not is_match:
                store.undo(mark)
                if self.relevant[at]:
                    return None
            values = [shift(value, 1, 0) for value in values]
            if is_match:
                values.append(expand_variable(0, type))
                part.positions.append(at)
            at += 1
        return None if store.postponed and unsolved(store) else part


def _accept(part: Part) -> bool:
    return True


def _binders(type: Term) -> list[tuple[str, Term]]:
    binders = []
    while isinstance(type, Pi):
        binders.append((type.name, type.domain))
        type = type.body
    return binders


def _declarations(block: Block) -> list[tuple[str, Term]]:
    """Those of `block`, for arbitrary values of its `some` variables."""
    type = block.telescope.type
    values: list[Term] = []
    for _ in range(block.some):
        assert isinstance(type, Pi)
        values.append(Variable(type.name, type.domain).closed())
        type = type.body
    return _binders(instantiate(type, values))


def misfits(checking: Checking, caller: World, callee: Constant, world: World) -> list[Block]:
    """The blocks of `caller` that do not fit `world`, which is that of `callee`."""
    if not caller.blocks:
        return []
    subordination = checking.subordination
    key = (world, tuple([subordination.within(family, callee) for family in caller.declarations]))
    found = caller.misfits.get(key)
    if found is None:
        # On a budget of its own, or the steps of a check would depend on which check ran first.
        found, own = [], Checking(checking.facts)
        for block in caller.blocks:
            if not Fit(own, [type for _, type in _declarations(block)], callee).fits(world):
                found.append(block)
        caller.misfits[key] = found
    return found


@final
class WorldCheck:
    """Checks the subgoals of one clause, at every depth, for a head in `world`."""

    def __init__(self, checking: Checking, clause: Clause, world: World) -> None:
        self.checking = checking
        self.clause = clause
        self.world = world
        self.binder = 0
        self.types = 0  # How many types of variables and parameters it is inside.
        self.scope: list[Telescope] = []  # For each binder in scope, the telescope that has it,
        self.positions: list[int] = []  # and its position there.

    def check(self) -> None:
        self._clause(self.clause.telescope)

    def _clause(self, clause: Telescope) -> None:
        outer = len(self.scope)
        for position, used in enumerate(clause.used):
            if outer == 0:
                self.binder = position
            if not used:
                self._call(clause.part(position))
            if isinstance(clause.domains[position], Pi):
                self._within(clause, position, False)
            self._enter(clause, position)
        self._leave(outer)

    def _binders_as_clauses(self, goal: Telescope) -> None:
        self.checking.budget.enter()
        outer, binder = len(self.scope), self.binder
        for position, domain in enumerate(goal.domains):
            if isinstance(domain, Pi):
                self._within(goal, position, True)
                self.binder = binder
            self._enter(goal, position)
        self._leave(outer)
        self.checking.budget.leave()

    def _within(self, telescope: Telescope, position: int, as_clause: bool) -> None:
        """Check the type of one binder."""
        self.types += telescope.used[position]
        if as_clause:
            self._clause(telescope.part(position))
        else:
            self._binders_as_clauses(telescope.part(position))
        self.types -= telescope.used[position]

    def _enter(self, telescope: Telescope, position: int) -> None:
        self.scope.append(telescope)
        self.positions.append(position)

    def _leave(self, outer: int) -> None:
        del self.scope[outer:]
        del self.positions[outer:]

    def _call(self, goal: Telescope) -> None:
        callee = family_of(goal.target)
        world = self.checking.world(callee)
        if world is None:
            failure = Lacking("worlds", self.clause, self.binder, callee, "worlds")
            failure.is_in_type = self.types > 0
            raise failure
        for block in misfits(self.checking, self.world, callee, world):
            raise Misfit(self.clause, self.binder, callee, world, _declarations(block), block)
        if not goal.domains and goal.head is callee:
            return
        type = goal.type if goal.head is callee else with_declared_head(goal.type)
        binders = _binders(instantiate(self._without_call(type), self._values()))
        if not Fit(self.checking, [entry for _, entry in binders], callee).fits(world):
            raise Misfit(self.clause, self.binder, callee, world, binders, None)

    def _without_call(self, type: Term) -> Term:
        if isinstance(type, Pi):
            return Pi(type.name, type.domain, self._without_call(type.body))
        return UNUSED

    def _values(self) -> list[Term]:
        values: list[Term] = []
        for index, telescope in enumerate(self.scope):
            at = self.positions[index]
            head = (
                Variable(telescope.names[at], telescope.domains[at]) if telescope.used[at] else None
            )
            values.append(UNUSED if head is None else head.closed())
        return values
