"""What the directives have claimed. A claim is recorded first and verified afterwards."""

from __future__ import annotations

from typing import Final, final

from lfpy.development.contents import Block, Development
from lfpy.kernel.budget import Budget
from lfpy.kernel.journal import ALL, Table
from lfpy.kernel.terms import Constant, family_of
from lfpy.syntax.source import Span
from totality.kernel.statements import Order, Statement

INPUT: Final = "+"
OUTPUT: Final = "-"
UNIQUE_OUTPUT: Final = "-1"
ANY: Final = "*"


@final
class Mode:
    """One sign and one name for each argument of `family`, implicit ones included."""

    def __init__(self, family: Constant, signs: list[str], names: list[str], span: Span) -> None:
        self.family = family
        self.signs = signs
        self.names = names
        self.span = span
        self.inputs = [at for at, sign in enumerate(signs) if sign == INPUT]
        self.outputs = [at for at, sign in enumerate(signs) if sign in (OUTPUT, UNIQUE_OUTPUT)]
        self.replaces = False  # Whether the family had another mode before.


@final
class World:
    """All sequences of instances of `blocks`. There is one object for each list of blocks."""

    def __init__(self, blocks: list[Block]) -> None:
        self.blocks = blocks
        self.schemas = [block.schema for block in blocks]
        self.declarations: dict[Constant, list[tuple[Block, int]]] = {}
        for block in blocks:
            for position in block.entries:
                family = family_of(block.telescope.domains[position])
                self.declarations.setdefault(family, []).append((block, position))
        # Cache: by another world and the families that matter there, the blocks that do not fit.
        self.misfits: dict[tuple[World, tuple[bool, ...]], list[Block]] = {}


@final
class Worlds:
    """One `%worlds` directive."""

    def __init__(self, world: World, span: Span) -> None:
        self.world = world
        self.span = span


@final
class Group:
    """The families of one `%terminates` or `%total`, in order."""

    def __init__(self, families: list[Constant], span: Span, time: int) -> None:
        self.families = families
        self.span = span
        self.time = time
        self.statements: dict[Constant, Statement] = {}  # Those of a `%total`, by rank.


@final
class Termination:
    def __init__(self, order: Order, group: Group, rank: int) -> None:
        self.order = order
        self.group = group
        self.rank = rank
        self.first: Termination | None = None  # The family's first order, if this is a later one.


@final
class Reduction:
    def __init__(self, left: Order, relation: str, right: Order, span: Span) -> None:
        self.left = left
        self.relation = relation
        self.right = right
        self.span = span
        self.earlier: Reduction | None = None  # The one that it replaces.


@final
class Conjecture:
    """For the prover: in `world`, for all inputs of `mode`, there are outputs.

    Its statement is about the family `stand_in`, as `conjectures.py` explains.
    """

    def __init__(self, mode: Mode, world: World, order: Order, stand_in: Constant) -> None:
        self.mode = mode
        self.world = world
        self.order = order
        self.stand_in = stand_in


@final
class Claim:
    """Something to verify about `families`, as the signature stands where it is made.

    `kind` is the directive's keyword, or `clause` for the mode of the one new `clause`.
    """

    def __init__(self, kind: str, families: list[Constant], span: Span) -> None:
        self.kind = kind
        self.families = families
        self.span = span
        self.modes: list[Mode] = []  # Those of a `%covers`, which records nothing.
        self.reductions: list[tuple[Constant, Reduction]] = []  # One for each call pattern.
        self.group: Group | None = None
        self.is_renewal = False  # Whether it repeats a `%worlds` that was thawed.
        self.is_late = False  # Whether it repeats a `%terminates` for a `%worlds` that came after.
        self.clause: Constant | None = None


@final
class Facts:
    def __init__(self, development: Development) -> None:
        journal = development.journal
        self.development = development
        self.modes: Table[Constant, Mode] = Table(journal)
        self.unique: Table[Constant, Mode] = Table(journal)
        self.worlds: Table[Constant, Worlds] = Table(journal)
        self.orders: Table[Constant, Termination] = Table(journal)
        self.reductions: Table[Constant, Reduction] = Table(journal)
        self.total: Table[Constant, Group] = Table(journal)
        # Records that a `%thaw` has made worthless, with the place of that directive.
        self.withdrawn: Table[tuple[Constant, object], Span] = Table(journal)
        # By a record whose check failed, or a family whose clauses' did, the `%trustme` for that.
        self.excused: Table[object, Span] = Table(journal)
        self.incomplete: Table[Constant, bool] = Table(journal)  # A refused declaration was for it.
        # The refused clauses of a family, each as it would be with its open goals filled, if it
        # has no other fault. They serve only to tell which cases are missing besides.
        self.drafts: Table[Constant, list[Constant | None]] = Table(journal)
        self.contexts: Table[Constant, World] = Table(journal)  # The `forallG` of a `%theorem`.
        self.wants_hints = True
        self.hint_budget: Budget | None = None  # What is left for the error being explained.
        self._worlds: dict[tuple[Block, ...], World] = {}

    def world(self, blocks: list[Block]) -> World:
        key = tuple(blocks)
        found = self._worlds.get(key)
        if found is None:
            found = self._worlds[key] = World(blocks)
        return found

    def prover_world(self, family: Constant) -> World:
        """Its `forallG`; or else its `%worlds`; or else the closed world."""
        world, record = self.contexts.get(family), self.worlds.get(family)
        if world is not None:
            return world
        return self.world([]) if record is None else record.world

    def first_order(self, family: Constant) -> Termination | None:
        """A family's first order rests on no later one, so the first orders hold no cycle."""
        order = self.orders.get(family)
        if order is None or self.withdrawn.get((family, order)) is not None:
            return None
        return order.first or order

    def is_later(self, one: Group, other: Group) -> bool:
        self.development.journal.note(self, ALL)  # No one entry of a table tells this.
        return one.time > other.time

    def thaw(self, families: list[Constant], span: Span) -> None:
        """New clauses may follow, so all that was proved of the thawed families is withdrawn."""
        for family in self.development.freezing.thaw(families):
            records: list[object] = [
                self.unique.get(family),
                self.worlds.get(family),
                self.orders.get(family),
                self.reductions.get(family),
                self.total.get(family),
            ]
            for record in records:
                if record is not None:
                    self.withdrawn.set((family, record), span)
