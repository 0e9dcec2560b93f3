"""Pairing the constants of two developments."""

from __future__ import annotations

from collections import Counter

from lfpy.analysis.equivalence import Correspondence, match
from lfpy.development.contents import Development
from lfpy.kernel.terms import Constant, family_of, is_family


class Pairing:
    """Constants are paired by name; several of one name, such as `-`, by what they say.

    The clauses of `nameless` families on the left are paired by what they say alone.
    """

    def __init__(self, left: Development, right: Development, nameless: set[Constant]) -> None:
        self.limits = left.limits
        self.pairs = Correspondence(left.scope.literal_readers)
        self.partners: dict[Constant, Constant] = {}
        self.changed: dict[Constant, str] = {}  # What differs: `type` or `definition`.
        self._nameless = nameless
        self._taken: set[Constant] = set()
        self._counts = Counter(constant.name for constant in left.signature.constants)
        self._by_name: dict[str, list[Constant]] = {}
        self._by_family: dict[Constant | None, list[Constant]] = {}
        for constant in right.signature.constants:
            self._by_name.setdefault(constant.name, []).append(constant)
            self._by_family.setdefault(owner(constant), []).append(constant)
        seen: Counter[str] = Counter()
        for constant in left.signature.constants:
            self._pair(constant, seen[constant.name])
            seen[constant.name] += 1
        self.added = [c for c in right.signature.constants if c not in self._taken]

    def _pair(self, ours: Constant, rank: int) -> None:
        """`ours` is the one of its name that has `rank` others before it."""
        namesakes = self._by_name.get(ours.name, [])
        family = owner(ours)
        if family is None:
            candidates = [c for c in namesakes if owner(c) is None]
        else:
            clauses = self._by_family.get(self.partners.get(family, family), [])
            candidates = [c for c in clauses if c.name == ours.name]
            if family in self._nameless:
                candidates += [c for c in clauses if c.name != ours.name]
        for theirs in candidates:
            if theirs not in self._taken and self._is_same(ours, theirs, True):
                self._join(ours, theirs, True)
                return
        # Of several clauses with one name, there is no telling which one this has become.
        count = self._counts[ours.name]
        if len(namesakes) == count and (count == 1 or family is None):
            theirs = namesakes[rank]
            if theirs not in self._taken and is_family(theirs) == is_family(ours):
                is_same_type = self._is_same(ours, theirs, False)
                self.changed[ours] = "definition" if is_same_type else "type"
                # Uses of a changed definition are compared by unfolding it.
                self._join(ours, theirs, ours.definition is None and theirs.definition is None)

    def _is_same(self, ours: Constant, theirs: Constant, bodies: bool) -> bool:
        if ours.builtin != theirs.builtin:
            return False
        found = match(ours, theirs, self.pairs, self.limits.budget(), bodies)
        if found is not None:
            self.pairs.note_order(ours, found.order)
        return found is not None

    def _join(self, ours: Constant, theirs: Constant, is_one_head: bool) -> None:
        self.partners[ours] = theirs
        self._taken.add(theirs)
        if is_one_head:
            self.pairs.meanings[theirs] = [ours]


def owner(constant: Constant) -> Constant | None:
    """The family of a declared object; `None` for a family or a definition."""
    if constant.definition is not None or is_family(constant):
        return None
    return family_of(constant.type)
