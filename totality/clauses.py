"""The clauses of a family: its constants, and the declarations of its world that end in it."""

from __future__ import annotations

from typing import Final, final

from lfpy.development.contents import Block, Development
from lfpy.kernel.substitution import instantiate, instantiate_first, is_defined, unfold
from lfpy.kernel.terms import TYPE, App, Constant, Pi, Term
from lfpy.syntax.source import Span
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Instance
from totality.checking import Checking
from totality.holes import Hole
from totality.kernel.variables import Variable

# The value of a binder whose variable occurs nowhere.
UNUSED: Final[Term] = TYPE


@final
class Clause:
    """A `constant`, or the declaration at `position` of a `block`. `telescope` is closed.

    In that of a block, the `some` variables and the earlier parameters are `Variable`s.
    """

    def __init__(
        self,
        telescope: Telescope,
        constant: Constant | None,
        block: Block | None = None,
        position: int = 0,
    ) -> None:
        self.telescope = telescope
        self.constant = constant
        self.block = block
        self.position = position

    @property
    def key(self) -> object:
        return self.constant if self.block is None else (self.block, self.position)

    @property
    def name(self) -> str:
        if self.block is not None:
            return self.block.telescope.names[self.position]
        assert self.constant is not None
        return self.constant.name

    def span(self, development: Development, binder: int) -> Span | None:
        """Where the type of that binder is written; after the last binder, the head."""
        if self.block is not None:
            return self.block.origin.part(self.position, len(self.block.telescope.domains))
        assert self.constant is not None
        origin = development.origins.get(self.constant)
        if origin is None:
            return None
        implicit = self.constant.implicit
        return origin.part(binder - implicit, len(self.telescope.domains) - implicit)


def constant_clause(constant: Constant) -> Clause:
    return Clause(telescope_of(constant), constant)


def constant_clauses(checking: Checking, family: Constant) -> list[Clause]:
    return [constant_clause(constant) for constant in checking.signature.clauses(family)]


def block_clauses(checking: Checking, family: Constant) -> list[Clause]:
    world = checking.world(family)
    declarations = None if world is None else world.declarations.get(family)
    if not declarations or checking.as_twelf(Hole.BLOCKS):
        return []
    clauses = []
    for block, position in declarations:
        whole = block.telescope
        values = [
            Variable(whole.names[at], whole.domains[at], at >= block.some).closed()
            for at in range(position)
        ]
        type = with_declared_head(instantiate(whole.domains[position], values))
        clauses.append(Clause(Telescope(type), None, block, position))
    return clauses


def all_clauses(checking: Checking, family: Constant) -> list[Clause]:
    return constant_clauses(checking, family) + block_clauses(checking, family)


def with_declared_head(type: Term) -> Term:
    """`type` with the definitions at its end unfolded."""
    if isinstance(type, Pi):
        return Pi(type.name, type.domain, with_declared_head(type.body))
    while is_defined(type):
        assert isinstance(type, App)
        type = unfold(type)
    return with_declared_head(type) if isinstance(type, Pi) else type


def rigid_values(telescope: Telescope, outer: list[Term], are_parameters: bool) -> list[Term]:
    """`outer`, followed by an arbitrary value for each binder."""
    values = list(outer)
    for position, used in enumerate(telescope.used):
        if used:
            head = Variable(telescope.names[position], telescope.domains[position], are_parameters)
            values.append(head.closed())
        else:
            values.append(UNUSED)
    return values


def unknown_values(store: Store, telescope: Telescope) -> list[Term]:
    """A new unknown, under the binder's own name, for each variable of a closed clause."""
    values: list[Term] = []
    for position, used in enumerate(telescope.used):
        if used:
            unknown = store.unknown(instantiate(telescope.domains[position], values), None)
            unknown.name = telescope.names[position]
            values.append(unknown.closed())
        else:
            values.append(UNUSED)
    return values


def new_instance(store: Store, block: Block) -> tuple[Instance, list[Term]]:
    """An instance with unknown `some` values, and the terms for the block's whole telescope."""
    telescope = block.telescope
    values: list[Term] = []
    for position in range(block.some):
        values.append(store.fresh(instantiate(telescope.domains[position], values), None))
    instance = Instance(block, block.name, list(values))
    for position in block.entries:
        type = instantiate(telescope.domains[position], values)
        parameter = store.rigid(telescope.names[position], type)
        parameter.instance = instance
        instance.parameters.append(parameter)
        values.append(parameter.closed())
    return instance, values


def declaration_type(block: Block, position: int, values: list[Term]) -> Term:
    return instantiate_first(block.telescope.domains[position], values, position)
