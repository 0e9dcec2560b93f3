"""Writing a goal as a person would: short names, and types only where they are asked for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from typing import Final

from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import instantiate, instantiate_first
from lfpy.kernel.terms import TYPE, App, Constant, Head, Lam, Pi, Term, family_of
from lfpy.syntax.lexer import is_variable_name, names_in
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.unify.unknowns import Rigid, head_of_expansion
from totality.facts import Mode

MAX_LENGTH: Final = 20_000

# Until all is printed, a variable is its position between two characters that no name can hold.
_MARKER: Final = re.compile("\0([0-9]+)\1")


def fresh_name(stem: str, scope: Scope, taken: set[str]) -> str:
    """`stem`, or `stem` and a number, which is then `taken` too."""
    if "." in stem:  # It is made of qualified names, and a new name cannot be one.
        stem = "/".join(part.rpartition(".")[2] for part in stem.split("/"))
    name, number = stem, 0
    while name in taken or scope.lookup(name) is not None:
        number += 1
        name = f"{stem}{number}"
    taken.add(name)
    return name


def heads_in(terms: list[Term], budget: Budget, with_implicit: bool = True) -> list[Head]:
    """By first occurrence."""
    heads: dict[Head, None] = {}
    pending = terms[::-1]
    while pending:
        budget.step()
        term = pending.pop()
        if isinstance(term, App):
            head = term.head
            heads[head] = None
            hidden = head.implicit if isinstance(head, Constant) and not with_implicit else 0
            pending += term.args[hidden:][::-1]
        elif isinstance(term, Lam):
            pending.append(term.body)
        elif isinstance(term, Pi):
            pending += [term.body, term.domain]
    return list(heads)


def atom(text: str) -> Term:
    """A term that is printed as `text`."""
    return App(Rigid(text, TYPE), [])


class Sketch:
    """The first `count` binders of `telescope` as free variables, and `goal` as the rest of it.

    A variable has no name until one is put in `names`, or it is first shown by `named`.
    """

    def __init__(self, telescope: Telescope, count: int, scope: Scope, budget: Budget) -> None:
        self.scope = scope
        self.budget = budget
        self.positions: dict[Head, int] = {}
        self.types: list[Term] = []
        self.names: dict[int, str] = {}
        self.stems: dict[int, str] = {}
        self.taken: set[str] = set()
        self.values: list[Term] = []
        type = telescope.type
        for position in range(count):
            assert isinstance(type, Pi)
            budget.step()
            self.types.append(instantiate_first(type.domain, self.values, position))
            head = Rigid(f"\0{position}\1", self.types[-1])
            self.positions[head] = position
            self.values.append(head.closed())
            type = type.body
        self.goal = Telescope(instantiate(type, self.values))

    def variable(self, term: Term) -> int | None:
        head = head_of_expansion(term)
        return None if head is None else self.positions.get(head)

    def draft(self, term: Term, binders: list[str] | None = None) -> str:
        """`term` with markers for its variables."""
        printer = Printer(self.scope, binders or [])
        printer.width = MAX_LENGTH
        return printer.show(term)

    def show(self, term: Term, binders: list[str] | None = None) -> str:
        return self.named(self.draft(term, binders))

    def named(self, draft: str) -> str:
        """Put names in place of markers. Variables that share a stem are numbered."""
        new = [at for at in self.marked(draft) if at not in self.names]
        self.taken.update(names_in(draft))
        self.taken.update(self.names.values())
        stems = {at: self.stems.get(at) or self._stem(self.types[at]) for at in new}
        counts = Counter(stems.values())
        for at, stem in stems.items():
            if counts[stem] > 1:
                self.taken.add(stem)
            self.names[at] = fresh_name(stem, self.scope, self.taken)
        return _MARKER.sub(lambda marker: self.names[int(marker[1])], draft)

    def marked(self, draft: str) -> list[int]:
        return list(dict.fromkeys(map(int, _MARKER.findall(draft))))

    def _stem(self, type: Term) -> str:
        family = family_of(type)
        if usual := self.scope.usual_stem(family):
            return usual
        if isinstance(family.type, Pi):
            return "D"
        letter = family.name[0].upper()
        return letter if is_variable_name(letter) and letter.isalpha() else "X"

    def sites(self, terms: list[Term]) -> list[object]:
        """Where a type would tell more: at variables, by position, and at applications."""
        variables: list[object] = []
        applications: list[object] = []
        pending = terms[::-1]
        while pending:
            self.budget.step()
            term = pending.pop()
            while isinstance(term, Lam):
                term = term.body
            assert isinstance(term, App)
            head = term.head
            if head in self.positions and self.types[self.positions[head]].height > 1:
                variables.append(self.positions[head])
            elif isinstance(head, Constant) and head.implicit and not term.loose:
                applications.append(term)
            pending += term.args[head.implicit if isinstance(head, Constant) else 0 :][::-1]
        return list(dict.fromkeys(variables + applications))

    def head(self, mode: Mode, typed: Collection[object] = ()) -> str:
        """The goal with `_` for all but the inputs, and a type at each of the `typed` sites."""
        args = self.goal.target.args
        for at in mode.inputs:
            position, name = self.variable(args[at]), mode.names[at]
            is_useful = name and is_variable_name(name) and not re.fullmatch(r"X[0-9]*|_.*", name)
            if position is not None and is_useful:
                self.stems.setdefault(position, name)
        args = [
            self._with_types(arg, typed) if at in mode.inputs and at >= mode.family.implicit
            else atom("_")
            for at, arg in enumerate(args)
        ]  # fmt: skip
        pending = {site for site in typed if isinstance(site, int)}

        def ascribed(marker: re.Match[str]) -> str:
            position = int(marker[1])
            if position not in pending:
                return marker[0]
            pending.remove(position)
            return f"({marker[0]} : {self.draft(self.types[position])})"

        return self.named(_MARKER.sub(ascribed, self.draft(App(mode.family, args))))

    def _with_types(self, term: Term, typed: Collection[object]) -> Term:
        if not typed:
            return term
        self.budget.step()
        if isinstance(term, Lam):
            return Lam(term.name, self._with_types(term.body, typed))
        assert isinstance(term, App)
        hidden = term.head.implicit if isinstance(term.head, Constant) else 0
        shown = [self._with_types(arg, typed) for arg in term.args[hidden:]]
        inner = App(term.head, term.args[:hidden] + shown)
        if term not in typed:
            return inner
        return atom(f"({self.draft(inner)} : {self.draft(self.type_of(term))})")

    def type_of(self, term: App) -> Term:
        """That of a constant with all its arguments."""
        assert isinstance(term.head, Constant)
        view = telescope_of(term.head)
        if len(view.domains) != len(term.args):
            return atom("_")
        return instantiate(view.target, term.args)
