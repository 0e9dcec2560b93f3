"""Which families may no longer grow."""

from __future__ import annotations

from typing import final

from lfpy.kernel.journal import Table
from lfpy.kernel.terms import Constant
from lfpy.syntax.source import Span
from totality.kernel.subordination import Subordination, bit


@final
class Freeze:
    """The directive at `span` froze `named`, and with them all below."""

    def __init__(self, named: list[Constant], span: Span) -> None:
        self.named = named
        self.span = span


@final
class Freezing:
    """Invariant: all that is below a frozen family is frozen too."""

    def __init__(self, subordination: Subordination) -> None:
        self.subordination = subordination
        self.frozen_by: Table[Constant, Freeze] = Table(subordination.journal)
        self._sets: Table[str, int] = Table(subordination.journal)

    def is_frozen(self, family: Constant) -> bool:
        return self.frozen_by.get(family) is not None

    def freeze(self, named: list[Constant], span: Span) -> None:
        frozen = self._sets.get("frozen") or 0
        new = 0
        for family in named:
            new |= self.subordination.below(family)
        new &= ~frozen
        if new:
            self._sets.set("frozen", frozen | new)
            freeze = Freeze(named, span)
            for family in self._members(new):
                self.frozen_by.set(family, freeze)

    def thaw(self, named: list[Constant]) -> list[Constant]:
        """Unfreeze `named` and all above them, and return all those."""
        within, families = self.subordination.within, self.subordination.signature.families
        thawed = [family for family in families if any(within(low, family) for low in named)]
        frozen = self._sets.get("frozen") or 0
        for family in thawed:
            frozen &= ~bit(family)
            self.frozen_by.set(family, None)
        self._sets.set("frozen", frozen)
        return thawed

    def _members(self, families: int) -> list[Constant]:
        digits = bin(families)
        last = len(digits) - 1
        found: list[Constant] = []
        at = digits.rfind("1")
        while at >= 0:
            found.append(self.subordination.signature.families[last - at])
            at = digits.rfind("1", 0, at)
        return found
