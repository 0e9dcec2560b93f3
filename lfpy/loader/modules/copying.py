"""A fresh copy of a signature. Each constant is declared as if it had been written out."""

from __future__ import annotations

from typing import Any

from lfpy.development.contents import Block, BlockUnion, Origin
from lfpy.elaborate.constants import register_block
from lfpy.elaborate.strictness import strictness_fault
from lfpy.kernel.journal import Table
from lfpy.kernel.substitution import apply
from lfpy.kernel.terms import App, Constant, Lam, Pi, Term
from lfpy.loader.jobs import KernelJob
from lfpy.loader.modules.components import Structure, Template
from lfpy.loader.modules.instances import Value, elaborate_value
from lfpy.loader.modules.namespaces import ENTRY_COST, namespaces_of
from lfpy.loader.recording import install_constant, restrict
from lfpy.loader.state import State, Step


def copy_signature(
    state: State, step: Step, template: Template, prefix: str, values: dict[Constant, Value]
) -> Structure:
    """Declare the copies, with `prefix` before their names. None of them is in scope yet."""
    copier, start = _Copier(state, step, prefix), state.development.journal.position
    for constant in template.constants:
        copier.declare(constant, constant in template.clauses, values.get(constant))
    copier.spaces.restore(start)
    return copier.structure(template.components)


class _Copier:
    def __init__(self, state: State, step: Step, prefix: str) -> None:
        self.state = state
        self.step = step
        self.prefix = prefix
        self.spaces = namespaces_of(state)
        self.budget = state.development.limits.budget()
        self.constants: dict[Constant, Constant] = {}
        self.blocks: dict[Block, Block] = {}
        self.terms: dict[Term, Term] = {}  # Shared parts stay shared.

    def declare(self, old: Constant, is_clause: bool, value: Value | None) -> None:
        development = self.state.development
        name = self.prefix + old.name
        self.spaces.spend(ENTRY_COST + len(name))
        new = Constant(name, self.term(old.type), old.implicit)
        if value is not None:
            new.definition, new.abbreviation = elaborate_value(development, new, value), True
        elif old.definition is not None:
            new.definition = self.term(old.definition)
            # A value can discard an argument, and unification relies on definitions being strict.
            fault = strictness_fault(new.definition, self.budget)
            new.abbreviation = old.abbreviation or bool(fault)
        self.constants[old] = new
        is_clause = is_clause and not new.abbreviation
        restrict(self.state, self.step, new, is_clause)
        install_constant(self.state, self.step, new, development.origins[old], is_clause)
        scope = development.scope
        tables: list[Table[Constant, Any]] = [scope.fixities, scope.stems, scope.habits]
        for table in tables:
            if table.get(old) is not None:
                table.set(new, table.get(old))

    def term(self, old: Term) -> Term:
        new = self.terms.get(old)
        if new is None:
            self.spaces.spend(1)
            self.budget.step()
            if isinstance(old, App):
                new = self._application(old)
            elif isinstance(old, Lam):
                new = Lam(old.name, self.term(old.body))
            else:
                assert isinstance(old, Pi)
                new = Pi(old.name, self.term(old.domain), self.term(old.body))
            self.terms[old] = new
        return new

    def _application(self, old: App) -> Term:
        head = self.constants.get(old.head) if isinstance(old.head, Constant) else None
        args = [self.term(arg) for arg in old.args]
        if head is None:
            is_same = all(new is arg for new, arg in zip(args, old.args, strict=True))
            return old if is_same else App(old.head, args)
        if not head.abbreviation:
            return App(head, args) if args else head.atom
        assert head.definition is not None
        expanded = apply(head.definition, args)
        self.spaces.spend(expanded.size)
        return expanded

    def structure(self, old: Structure) -> Structure:
        self.spaces.spend(ENTRY_COST + len(old.names))
        return Structure(
            {name: self._meaning(meaning) for name, meaning in old.names.items()},
            {name: self.structure(part) for name, part in old.structures.items()},
        )

    def _meaning(self, old: object) -> object:
        if isinstance(old, Constant):
            return self.constants.get(old, old)
        if isinstance(old, BlockUnion):
            blocks = [self._block(block) for block in old.blocks]
            return BlockUnion(self.prefix + old.name, blocks, self._origin(old.origin))
        return self._block(old) if isinstance(old, Block) else old

    def _block(self, old: Block) -> Block:
        new = self.blocks.get(old)
        if new is None:
            development, name = self.state.development, self.prefix + old.name
            self.spaces.spend(ENTRY_COST + len(name))
            type = self.term(old.telescope.type)
            new = self.blocks[old] = Block(name, type, old.some, self._origin(old.origin))
            register_block(development, new)
            self.step.jobs.append(KernelJob(development, self.step.span, Constant(name, type)))
        return new

    def _origin(self, old: Origin) -> Origin:
        """The cache knows a block by the place of its declaration, so a copy needs its own."""
        return Origin(self.step.span, old.name, None)
