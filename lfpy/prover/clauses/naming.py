"""Which constants a new clause can name: by their own names, or through an abbreviation."""

from __future__ import annotations

from lfpy.development.contents import Development
from lfpy.kernel.expansion import bound_indices
from lfpy.kernel.journal import Journal
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Pi, Term
from lfpy.syntax.scope import Scope
from lfpy.syntax.telescope import telescope_of


class Naming:
    """As at `position` of the journal. A `%block` may since have hidden a family."""

    def __init__(self, development: Development, position: int) -> None:
        journal, later = development.journal, development.scope
        self.scope = scope = Scope(Journal())
        here = journal.position
        journal.seek(position)
        scope.names.entries.update(later.names.entries)
        scope.fixities.entries.update(later.fixities.entries)
        scope.literal_readers = list(later.literal_readers)
        scope.simplifiers = list(later.simplifiers)
        declared = list(development.signature.constants)
        journal.seek(here)
        scope.stems, scope.habits = later.stems, later.habits
        self.aliases: dict[Constant, Constant] = {}  # For those whose own names are hidden.
        self.constants: list[Constant] = []  # Without the abbreviations that only rename.
        renamings = set()
        for constant in declared:
            original = _renamed(constant) if self._is_visible(constant) else None
            if original is not None:
                renamings.add(constant)
                if not self._is_visible(original):
                    self.aliases.setdefault(original, constant)
        self.constants = [c for c in declared if self.can_name(c) and c not in renamings]

    def _is_visible(self, constant: Constant) -> bool:
        return self.scope.lookup(constant.name) is constant

    def can_name(self, constant: Constant) -> bool:
        return self._is_visible(constant) or constant in self.aliases

    def can_write(self, type: Term) -> bool:
        """Whether the families in `type` have names."""
        if isinstance(type, Pi):
            return self.can_write(type.domain) and self.can_write(type.body)
        assert isinstance(type, App)
        return not isinstance(type.head, Constant) or self.can_name(type.head)

    def spelled(self, term: Term) -> Term:
        """`term` as it is to be printed: with aliases, whose implicit arguments mean nothing."""
        if not self.aliases:
            return term
        if isinstance(term, Lam):
            return Lam(term.name, self.spelled(term.body))
        if isinstance(term, Pi):
            return Pi(term.name, self.spelled(term.domain), self.spelled(term.body))
        assert isinstance(term, App)
        head = term.head
        if not isinstance(head, Constant):
            return App(head, [self.spelled(arg) for arg in term.args])
        written = [self.spelled(arg) for arg in term.args[head.implicit :]]
        alias = self.aliases.get(head)
        if alias is None:
            return App(head, term.args[: head.implicit] + written)
        hidden: list[Term] = [TYPE] * alias.implicit
        return App(alias, hidden + written)


def _renamed(constant: Constant) -> Constant | None:
    """The constant for which `constant` is only another name."""
    body = constant.definition if constant.abbreviation else None
    while isinstance(body, Lam):
        body = body.body
    if not isinstance(body, App) or not isinstance(body.head, Constant):
        return None
    original, count = body.head, len(telescope_of(constant).domains) - constant.implicit
    is_plain = bound_indices(body.args[original.implicit :]) == list(range(count - 1, -1, -1))
    is_general = bound_indices(body.args) is not None
    return original if is_plain and is_general else None
