"""The cases of a goal variable, by its head."""

from __future__ import annotations

from typing import final

from lfpy.development.contents import Block
from lfpy.kernel.expansion import expand
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import App, Constant, Head, Lam, Term, bound, family_of
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.unify.inversion import strengthened
from lfpy.unify.resolution import Collector
from lfpy.unify.solver import unify, unsolved
from lfpy.unify.store import Store, Undo
from lfpy.unify.unknowns import Context, Instance, Unknown, follow, head_of_expansion, type_in
from totality.checking import Checking
from totality.clauses import declaration_type, new_instance
from totality.coverage.matching import clashes
from totality.facts import World
from totality.holes import Hole


@final
class Branch:
    """One case, as the assignments that make it. It may bring a new instance of `block`."""

    def __init__(self, unknowns: list[Unknown], solutions: list[Term]) -> None:
        self.unknowns = unknowns
        self.solutions = solutions
        self.block: Block | None = None
        self.block_values: list[Term] = []

    def enter(self, store: Store) -> None:
        for position, unknown in enumerate(self.unknowns):
            store.assign(unknown, self.solutions[position])


@final
class Split:
    """Every closed value of `variable` in `world` is an instance of one of the `branches`.

    A case with a postponed equation would break that, so it makes the split `is_refused`.
    """

    def __init__(self, checking: Checking, variable: Unknown, instances: list[Instance]) -> None:
        self.checking = checking
        self.store = checking.store
        self.variable = variable
        self.family = family_of(variable.type)
        self.instances = instances  # Collects those that are made, for their owner to release.
        self.branches: list[Branch] = []
        self.is_refused = False
        self.obstacle: Head | None = None  # That of the case with a postponed equation.
        self.finite_below = -1  # If set, refuse a recursive case, and more cases than this.
        self.skips_refused = False  # Leave such cases out. The branches are then not exhaustive.

    def run(self, world: World | None) -> bool:
        if self.family.builtin:
            # Twelf errs only in a finitary split, and only on the families without operators.
            seems_empty = self.finite_below >= 0 and self.family.name in ("word32", "+", "*", "/")
            if not seems_empty or not self.checking.as_twelf(Hole.LITERALS):
                return False
        context, index = self.variable.context, 0
        while context is not None and not self.is_refused:
            if family_of(context.type) is self.family:
                self.try_head(bound(index), Telescope(type_in(self.variable.context, index)))
            context, index = context.outer, index + 1
        if world is not None and world.blocks:
            for block, position in world.declarations.get(self.family, []):
                if not self.is_refused:
                    self._try_block(block, position)
        type = self.variable.type
        for constant in self.checking.signature.clauses(self.family):
            if self.is_refused:
                break
            if constant.definition is None:
                telescope = telescope_of(constant)
                if not clashes(type, telescope.target):
                    self.try_head(constant, telescope)
        return not self.is_refused

    def _try_block(self, block: Block, position: int) -> None:
        if clashes(self.variable.type, block.telescope.part(position).target):
            return
        instance, values = new_instance(self.store, block)
        self.instances.append(instance)
        parameter = instance.parameters[position - block.some]
        branch = self.try_head(parameter, Telescope(declaration_type(block, position, values)))
        if branch is not None:
            branch.block, branch.block_values = block, values

    def try_head(self, head: Head, type: Telescope) -> Branch | None:
        """Add the case where `head`, whose type lives in the variable's context, is applied."""
        store, variable = self.store, self.variable
        store.budget.step()
        mark = store.mark()
        count = len(type.domains)
        taken: list[Term | None] = [None] * count
        if count:
            _take_over(variable.type, type.target, taken)
        args: list[Term] = []
        for position, value in enumerate(taken):
            if value is None:
                value = self._fresh(instantiate(type.domains[position], args))
            args.append(value)
        branch: Branch | None = None
        if unify(store, instantiate(type.target, args), variable.type):
            if store.postponed and unsolved(store):
                self.is_refused, self.obstacle = not self.skips_refused, head
            else:
                branch = self._branch(App(head, args), mark)
        store.undo(mark)
        return branch

    def _branch(self, value: Term, mark: int) -> Branch | None:
        store = self.store
        # Unifying the types can reach the variable itself only if it is in its own type.
        if self.variable.solution is not None:
            self.is_refused = True
            return None
        store.assign(self.variable, value)
        if self.finite_below >= 0:  # noqa: SIM102
            if len(self.branches) >= self.finite_below or self._is_recursive(value):
                self.is_refused = True
                return None
        branch = Branch([], [])
        for at in range(mark, len(store.trail)):
            entry = store.trail[at]
            if isinstance(entry, Unknown):
                assert entry.solution is not None
                branch.unknowns.append(entry)
                branch.solutions.append(entry.solution)
            elif isinstance(entry, Undo):
                self.is_refused = True
                return None
        self.branches.append(branch)
        return branch

    def _is_recursive(self, value: Term) -> bool:
        collector = Collector(self.store)
        collector.visit(value)
        within = self.checking.subordination.within
        for unknown in collector.found:
            if unknown.instance is None and within(self.family, family_of(unknown.type)):
                return True
        return False

    def _fresh(self, type: Term) -> Term:
        return dependent_unknown(self.checking, type, self.variable.context)


def dependent_unknown(checking: Checking, type: Term, context: Context | None) -> Term:
    """A new goal variable that depends on those variables of `context` that can occur in it."""
    store = checking.store
    if context is None:
        return store.fresh(type, None)
    family = family_of(type)
    subordination = checking.subordination
    keep = [subordination.within(family_of(entry.type), family) for entry in context.entries()]
    found = None if all(keep) else strengthened(store, context, type, keep)
    if found is None:
        return store.fresh(type, context)
    return expand(found[0], found[1], type)


def _take_over(term: Term, wanted: Term, taken: list[Term | None]) -> None:
    """Where `wanted` has a bare variable, use the closed part of `term` that faces it.

    Unification would only assign that to a new unknown, and it still checks all the rest.
    """
    if wanted.loose == 0:
        return
    if isinstance(wanted, Lam) or wanted.height == 1:
        variable = head_of_expansion(wanted) if term.loose == 0 else None
        if variable is not None and 0 < variable.loose <= len(taken):
            slot = len(taken) - variable.loose
            if taken[slot] is None:
                taken[slot] = term
        return
    term = follow(term)
    if isinstance(term, App) and isinstance(wanted, App) and term.head is wanted.head:
        head = wanted.head
        if isinstance(head, Constant) and head.theory is None:
            for position in range(len(term.args)):
                _take_over(term.args[position], wanted.args[position], taken)
