"""Laying a pattern over a term, to see what each of its variables faces."""

from __future__ import annotations

from lfpy.explain.tools.sketch import Sketch
from lfpy.kernel.substitution import is_defined, mark_variables, unfold
from lfpy.kernel.terms import App, Constant, Lam, Term


class Place:
    """Where the variable application `ours` faces `theirs`, under `binders`."""

    def __init__(self, ours: App, theirs: App, binders: list[str], owner: Constant | None) -> None:
        self.ours = ours
        self.theirs = theirs
        self.binders = binders
        self.owner = owner  # The constant in whose implicit argument this lies, if any.

    def not_passed(self) -> list[str]:
        """The bound variables that the faced term uses and the variable is not applied to."""
        count = len(self.binders)
        ours, theirs = [False] * count, [False] * count
        mark_variables(self.ours, ours, count, 0)
        mark_variables(self.theirs, theirs, count, 0)
        return [name for at, name in enumerate(self.binders) if theirs[at] and not ours[at]]


class Facing:
    """`agrees` if the rest of the pattern is in the term too. It decides nothing; it describes."""

    def __init__(self, pattern: Sketch, only_shown: bool = False) -> None:
        self.pattern = pattern
        self.only_shown = only_shown  # Pass over implicit arguments.
        self.places: dict[int, list[Place]] = {}  # By the variable's position.
        self.agrees = True

    def over(self, other: Sketch, positions: list[int]) -> Facing:
        """Compare the arguments at `positions` of the two goals."""
        ours, theirs = self.pattern.goal, other.goal
        for at in positions:
            owner = ours.head if at < ours.head.implicit else None
            self.compare(ours.target.args[at], theirs.target.args[at], theirs.names, owner)
        return self

    def compare(self, ours: Term, theirs: Term, binders: list[str], owner: Constant | None) -> None:
        self.pattern.budget.step()
        if owner is not None and self.only_shown:
            return
        while isinstance(ours, Lam) and isinstance(theirs, Lam):
            binders = [*binders, ours.name or theirs.name or "x"]
            ours, theirs = ours.body, theirs.body
        if not isinstance(ours, App) or not isinstance(theirs, App):
            self.agrees = False
        elif ours.head in self.pattern.positions:
            place = Place(ours, theirs, binders, owner)
            self.places.setdefault(self.pattern.positions[ours.head], []).append(place)
        elif ours.head is theirs.head:
            head = ours.head
            for at, arg in enumerate(ours.args):
                is_hidden = isinstance(head, Constant) and at < head.implicit
                inner = head if is_hidden and isinstance(head, Constant) else None
                self.compare(arg, theirs.args[at], binders, owner or inner)
        elif is_defined(ours):
            self.compare(unfold(ours), theirs, binders, owner)
        elif is_defined(theirs):
            self.compare(ours, unfold(theirs), binders, owner)
        else:
            self.agrees = False

    def is_renaming(self, other: Sketch) -> bool:
        """Whether the two are the same but for the names and the arguments of their variables."""
        images = [{place.theirs.head for place in places} for places in self.places.values()]
        heads = set().union(*images)
        is_one_to_one = len(heads) == len(images) and all(len(image) == 1 for image in images)
        return self.agrees and is_one_to_one and heads <= other.positions.keys()
