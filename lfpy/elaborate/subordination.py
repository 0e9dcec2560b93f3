"""Which families may occur inside which, and which are frozen.

A set of families is an integer with one bit for each, at the family's `number`.
"""

from __future__ import annotations

from typing import final

from lfpy.kernel.journal import Journal, Table
from lfpy.kernel.substitution import expose
from lfpy.kernel.terms import TYPE, Constant, Pi, Term, family_of
from lfpy.syntax.source import Span


def bit(family: Constant) -> int:
    return 1 << family.number


def has(families: int, family: Constant) -> bool:
    return (families >> family.number) & 1 == 1


@final
class Freeze:
    """The directive at `span` froze `named`, and with them all below."""

    def __init__(self, named: list[Constant], span: Span) -> None:
        self.named = named
        self.span = span


@final
class Subordination:
    """Invariant: `strictly_below` is transitive, and all that is below a frozen family is too."""

    def __init__(self, journal: Journal, families: list[Constant]) -> None:
        self.journal = journal
        self.families = families
        self.strictly_below: Table[Constant, int] = Table(journal)
        self.edges: Table[tuple[Constant, Constant], bool] = Table(journal)
        self.directly_above: dict[Constant, list[Constant]] = {}
        self.frozen_by: Table[Constant, Freeze] = Table(journal)
        self.sets: Table[str, int] = Table(journal)

    def below(self, family: Constant) -> int:
        """The families that may occur in `family`, and `family` itself."""
        return self.strictly_below.entries.get(family, 0) | bit(family)

    def precedes(self, lower: Constant, upper: Constant) -> bool:
        """`lower < upper`. It is not reflexive."""
        return has(self.strictly_below.entries.get(upper, 0), lower)

    def within(self, lower: Constant, upper: Constant) -> bool:
        """`lower <= upper`."""
        return lower is upper or self.precedes(lower, upper)

    def members(self, families: int) -> list[Constant]:
        digits = bin(families)
        last = len(digits) - 1
        found: list[Constant] = []
        at = digits.rfind("1")
        while at >= 0:
            found.append(self.families[last - at])
            at = digits.rfind("1", 0, at)
        return found

    def is_frozen(self, family: Constant) -> bool:
        return family in self.frozen_by.entries

    @property
    def aliased(self) -> int:
        """The families in which a type-level definition ends."""
        return self.sets.get("aliased") or 0

    def add_alias(self, family: Constant) -> None:
        self.sets.set("aliased", self.aliased | bit(family))

    def add_edge(self, lower: Constant, upper: Constant) -> bool:
        """Record `lower < upper`. Returns whether freezing allows it; it is recorded anyway."""
        if (lower, upper) in self.edges.entries:
            return True
        self.edges.set((lower, upper), True)
        if self.precedes(lower, upper):
            return True
        self.journal.append(self.directly_above.setdefault(lower, []), upper)
        added = self.below(lower)
        pending = [upper]
        while pending:
            family = pending.pop()
            old = self.strictly_below.entries.get(family, 0)
            new = old | added
            if new != old:
                self.strictly_below.set(family, new)
                pending.extend(self.directly_above.get(family, []))
        return not self.is_frozen(upper)

    def add_edges(self, type: Term, owner: Constant | None) -> tuple[Constant, Constant] | None:
        """Record the edges of a type, or of the kind of `owner`. Returns one that is forbidden."""
        type = expose(type)
        if not isinstance(type, Pi):
            return None
        upper: Constant | None = family_of(type)
        if upper is TYPE.head:
            upper = owner
        assert upper is not None
        forbidden: tuple[Constant, Constant] | None = None
        previous: Constant | None = None
        while isinstance(type, Pi):
            lower = family_of(type.domain)
            if lower is not previous and not self.add_edge(lower, upper) and forbidden is None:
                forbidden = (lower, upper)
            inner = self.add_edges(type.domain, None)
            forbidden = inner if forbidden is None else forbidden
            previous = lower
            type = expose(type.body)
        return forbidden

    def freeze(self, named: list[Constant], span: Span) -> None:
        frozen = self.sets.get("frozen") or 0
        new = 0
        for family in named:
            new |= self.below(family)
        new &= ~frozen
        if new:
            self.sets.set("frozen", frozen | new)
            freeze = Freeze(named, span)
            for family in self.members(new):
                self.frozen_by.set(family, freeze)

    def thaw(self, named: list[Constant]) -> list[Constant]:
        """Unfreeze `named` and all above them, and return all those."""
        thawed = [f for f in self.families if any(self.within(low, f) for low in named)]
        frozen = self.sets.get("frozen") or 0
        for family in thawed:
            frozen &= ~bit(family)
            self.frozen_by.set(family, None)
        self.sets.set("frozen", frozen)
        return thawed
