"""Everything that the declarations so far have established, on one journal."""

from __future__ import annotations

from typing import Final, final

from lfpy.development.freezing import Freezing
from lfpy.development.limits import Limits
from lfpy.development.sharing import Sharing
from lfpy.kernel.budget import Budget
from lfpy.kernel.journal import Journal, Table
from lfpy.kernel.signature import Signature
from lfpy.kernel.terms import Constant, Term
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Bind, Expr
from lfpy.syntax.telescope import Telescope
from lfpy.unify.shapes import ShapeTable
from lfpy.unify.store import Store
from totality.kernel import statements
from totality.kernel.subordination import Subordination
from totality.kernel.variables import opened

# The constraint domains with commutative operators.
_RINGS: Final = ("equality/rationals", "equality/integers", "equality/booleans")


@final
class Origin:
    """Where a constant or block was declared."""

    def __init__(self, span: Span, name: Span, type: Expr | None) -> None:
        self.span = span
        self.name = name
        # Start and end of each written binder's type, and last of what stands under them all.
        # They count from the start of `span`.
        self.offsets: list[int] = []
        while isinstance(type, Bind) and type.is_pi:
            domain = type.binder.type
            self.offsets.append(
                (type.binder.start if domain is None else domain.start) - span.start
            )
            self.offsets.append((type.binder.end if domain is None else domain.end) - span.start)
            type = type.body
        if type is not None:
            self.offsets.append(type.start - span.start)
            self.offsets.append(type.end - span.start)

    def part(self, position: int, count: int) -> Span:
        """The written binder at `position` of `count`; at `count` itself, what they stand over.

        If an abbreviation made binders of its own, this is the whole declaration.
        """
        if len(self.offsets) != 2 * (count + 1) or position < 0:
            return self.span
        start, end = self.offsets[2 * position], self.offsets[2 * position + 1]
        return Span(self.span.source, self.span.start + start, self.span.start + end)


@final
class Block:
    """`some {..} block {..}` as one telescope, whose first `some` binders are the former."""

    def __init__(self, name: str, type: Term, some: int, origin: Origin) -> None:
        self.name = name
        self.telescope = Telescope(type)
        self.some = some
        self.origin = origin
        self.schema = statements.Block(name, opened(type)[0], some)  # As the proof kernel sees it.

    @property
    def entries(self) -> range:
        """The positions in the telescope of the block's own declarations."""
        return range(self.some, len(self.telescope.domains))


@final
class BlockUnion:
    def __init__(self, name: str, blocks: list[Block], origin: Origin) -> None:
        self.name = name
        self.blocks = blocks
        self.origin = origin


@final
class Development:
    def __init__(self, limits: Limits | None = None) -> None:
        self.limits = limits or Limits()
        self.journal = Journal()
        self.is_extended = False  # The mode, which holds for the whole development.
        self.lifts = 0  # How often it has let a declaration through that freezing forbids.
        self.narrowings = 0  # How often reconstruction has consulted subordination.
        self.sharing = Sharing()
        self.signature = Signature(self.journal)
        self.scope = Scope(self.journal)
        self.subordination = Subordination(self.signature)
        self.freezing = Freezing(self.subordination)
        # The families in which a type-level definition ends.
        self.aliases: Table[Constant, bool] = Table(self.journal)
        self.origins: dict[Constant, Origin] = {}  # Constraint domains' constants have none.
        self.shapes = ShapeTable()
        self.domains: Table[str, object] = Table(self.journal)  # Those in use, by name.
        # For each builtin family, the signs of each of its modes, and its `%use`.
        self.builtin_modes: Table[Constant, tuple[list[str], Span]] = Table(self.journal)

    def declared_families(self) -> list[Constant]:
        """Without the stand-ins that the prover's statements are about."""
        return [family for family in self.signature.families if family.place >= 0]

    def exact_store(self, budget: Budget) -> Store:
        """A store for work that takes a failed unification as proof that there is no solution."""
        store = Store(budget)
        store.has_symmetry = any([name in self.domains.entries for name in _RINGS])
        return store
