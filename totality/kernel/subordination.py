"""Which families may occur inside which, and how the signature has grown.

A set of families is an integer with one bit for each, at the family's `number`.
"""

from __future__ import annotations

from typing import final

from lfpy.kernel.signature import Signature
from lfpy.kernel.substitution import expose, is_defined
from lfpy.kernel.terms import TYPE, App, Constant, Pi, Term, family_of

Edge = tuple[Constant, Constant]


def bit(family: Constant) -> int:
    return 1 << family.number


def has(families: int, family: Constant) -> bool:
    return (families >> family.number) & 1 == 1


@final
class Growth:
    """`family` was declared, or gained a declared constant or a family below it."""

    def __init__(self, family: Constant) -> None:
        self.family = family


@final
class Subordination:
    """Invariant: it is transitive, and the type or kind of each constant in `seen` respects it."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.journal = signature.journal
        self.seen: list[Constant] = []
        self.builtins: list[Constant] = []
        self.growth: list[Growth] = []  # Its last entry tells this signature from all others.
        self.blocks: dict[object, bool] = {}  # Those of the signature.
        self.edges: dict[Edge, bool] = {}
        self.directly_above: dict[Constant, list[Constant]] = {}
        self._strictly_below: dict[Constant, int] = {}

    def below(self, family: Constant) -> int:
        """The families that may occur in `family`, and `family` itself."""
        return self._strictly_below.get(family, 0) | bit(family)

    def precedes(self, lower: Constant, upper: Constant) -> bool:
        """`lower < upper`. It is not reflexive."""
        return has(self._strictly_below.get(upper, 0), lower)

    def within(self, lower: Constant, upper: Constant) -> bool:
        """`lower <= upper`."""
        if lower is upper:
            return True
        self.journal.note(lower, upper)
        return self.precedes(lower, upper)

    def respects(self, type: Term) -> bool:
        """Whether each binder in `type` is at or below the family that it is bound over."""
        type = expose(type)
        while isinstance(type, Pi):
            if not self.within(family_of(type.domain), family_of(type)):
                return False
            if not self.respects(type.domain):
                return False
            type = expose(type.body)
        return True

    def may_commute(self, family: Constant) -> bool:
        """Whether a term of `family` can hold a commutative operator."""
        for constant in self.builtins:
            theory = constant.theory
            if theory is not None and theory.commutes:  # noqa: SIM102
                if self.within(family_of(constant.type), family):
                    return True
        return False

    def catch_up(self) -> list[Edge]:
        """Take in the signature's new constants. Like the next two, it returns the new edges."""
        new: list[Edge] = []
        constants = self.signature.constants
        while len(self.seen) < len(constants):
            constant = constants[len(self.seen)]
            self.journal.append(self.seen, constant)
            if constant.builtin:
                self.journal.append(self.builtins, constant)
            family = family_of(constant.type)
            if family is TYPE.head:
                family = family_of(constant.atom)
            if constant.definition is None:
                self.journal.append(self.growth, Growth(family))
            self._add_binders(constant.type, family, new)
        return new

    def add_block(self, block: object, types: list[Term]) -> list[Edge]:
        """Like a constant, it is then taken to be well typed. `types` are those of its binders."""
        self.journal.put(self.blocks, block, True)
        new: list[Edge] = []
        for type in types:
            self._add_binders(type, family_of(type), new)
        return new

    def add_edge(self, lower: Constant, upper: Constant) -> list[Edge]:
        if (lower, upper) in self.edges:
            return []
        self.journal.put(self.edges, (lower, upper), True)
        if self.precedes(lower, upper):
            return []
        if lower is not upper:  # Otherwise neither `within` nor `below` changes.
            self.journal.append(self.growth, Growth(upper))
        self.journal.append(self.directly_above.setdefault(lower, []), upper)
        added = self.below(lower)
        pending = [upper]
        while pending:
            family = pending.pop()
            old = self._strictly_below.get(family, 0)
            if old | added != old:
                self.journal.put(self._strictly_below, family, old | added)
                pending.extend(self.directly_above.get(family, []))
        return [(lower, upper)]

    def _add_binders(self, type: Term, upper: Constant, new: list[Edge]) -> None:
        previous: Constant | None = None
        type = expose(type)
        while isinstance(type, Pi):
            lower = family_of(type.domain)
            if lower is not previous:
                new += self.add_edge(lower, upper)
            if not isinstance(type.domain, App) or is_defined(type.domain):
                self._add_binders(type.domain, lower, new)
            previous = lower
            type = expose(type.body)
