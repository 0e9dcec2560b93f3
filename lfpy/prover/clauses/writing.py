"""The text of a draft, with the names that the rules give to their variables."""

from __future__ import annotations

import re
from typing import Final, final

from lfpy.explain.tools.sketch import atom, fresh_name
from lfpy.kernel.terms import App, Constant, Head, Lam, Pi, Term
from lfpy.prover.clauses.drafts import Draft, Line, Part
from lfpy.prover.clauses.naming import Naming
from lfpy.prover.search.parameters import variables_in
from lfpy.syntax.layout import formatted
from lfpy.syntax.lexer import is_variable_name
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from totality.kernel.statements import Order
from totality.kernel.variables import Variable
from totality.termination.measures import positions

MAX_NAME: Final = 40
_INVENTED: Final = re.compile(r"X[0-9]*|_.*")


@final
class Writer:
    """Names the variables of `draft` as it stands now."""

    def __init__(self, draft: Draft, naming: Naming) -> None:
        self.draft = draft
        self.naming = naming
        self.scope = naming.scope
        self.names: dict[Head, str] = {}
        self.taken: set[str] = set()
        shown: dict[Head, None] = {}
        parts = draft.visible()
        for part in parts:
            head = part.alias if part.is_blank else part.body.head
            if head is not None and (head in draft.types or head is part.alias):
                shown[head] = None
        self._name(list(shown))
        types = [part.type for part in parts if part.is_typed]
        types += [parameter.shape for line in draft.premises for parameter in line.typed]
        types += [App(v, []) for v in draft.declared] + [draft.types[v] for v in draft.declared]
        self._name([v for v in variables_in(types) if v in draft.types and v not in shown])

    def _name(self, variables: list[Head]) -> None:
        """Variables that would share a name are numbered."""
        wishes = [self._wish(variable) for variable in variables]
        for at, variable in enumerate(variables):
            wish = wishes[at]
            if wishes.count(wish) == 1 and wish not in self.taken:
                self.names[variable] = fresh_name(wish, self.scope, self.taken)
        for at, variable in enumerate(variables):
            if variable not in self.names:
                stem = wishes[at].rstrip("0123456789'")
                self.taken.add(stem)
                self.names[variable] = fresh_name(stem, self.scope, self.taken)

    def _wish(self, variable: Head) -> str:
        assert isinstance(variable, Variable)
        name, family = variable.name, variable.family
        if name and is_variable_name(name) and not _INVENTED.fullmatch(name):
            return name
        letter = "D" if isinstance(family.type, Pi) else family.name[0].upper()
        return self.scope.usual_stem(family) or (letter if "A" <= letter <= "Z" else "X")

    def head(self, has_outputs: bool = True) -> str:
        line = self.draft.head
        if not has_outputs:
            return self._line(line, line.inputs)
        types = self.draft.types
        binders = [f"{{{self.names[v]}:{self._show(types[v])}}} " for v in self.draft.declared]
        return "".join(binders) + self._line(line, line.parts)

    def premises(self) -> list[str]:
        return [self._line(line, line.parts) for line in self.draft.premises]

    def type(self) -> str:
        return " <- ".join([self.head(), *self.premises()])

    def declaration(self, name: str) -> str:
        return formatted(f"{name} : {self.type()}.\n").rstrip("\n")

    def _line(self, line: Line, written: list[Part]) -> str:
        text = self._binders(line.parameters, line.typed, "{}")
        args = [self._part(part) if part in written else atom("_") for part in line.parts]
        text += self._show(App(line.family, line.args[: line.family.implicit] + args))
        self._leave(line.parameters)
        return f"({text})" if line.parameters else text

    def _part(self, part: Part) -> Term:
        """A term that prints as `part` does. It has no binders but inside its atoms."""
        if part.is_blank:
            return atom("_" if part.alias is None else self.names[part.alias])
        if part.variable is not None:
            name = self.names[part.variable]
            return atom(f"({name} : {self._show(part.type)})" if part.is_typed else name)
        text = self._binders(part.parameters, part.parameters if part.is_typed else [], "[]")
        body = part.body
        hidden = body.args[: len(body.args) - len(part.parts)]
        term: Term = App(body.head, hidden + [self._part(inner) for inner in part.parts])
        if part.is_typed:
            term = atom(f"({text}{self._show(term)} : {self._show(part.body_type)})")
        elif text:
            term = atom(f"({text}{self._show(term)})")
        self._leave(part.parameters)
        return term

    def _binders(self, parameters: list[Variable], typed: list[Variable], brackets: str) -> str:
        text = ""
        for parameter in parameters:
            type = f":{self._show(parameter.shape)}" if parameter in typed else ""
            stem = parameter.name
            if stem in ("", "_"):
                is_proof = isinstance(parameter.family.type, Pi)
                stems = self.scope.stems.get(parameter.family)
                stem = (
                    "d"
                    if is_proof and stems is None
                    else self.scope.parameter_stem(parameter.family)
                )
            name = self.names[parameter] = fresh_name(stem, self.scope, self.taken)
            text += f"{brackets[0]}{name}{type}{brackets[1]} "
        return text

    def _leave(self, parameters: list[Variable]) -> None:
        for parameter in parameters:
            self.taken.discard(self.names[parameter])

    def _show(self, term: Term) -> str:
        printer = Printer(self.scope)
        printer.head_names, printer.taken = self.names, set(self.taken)
        return printer.show(self.naming.spelled(term))


def clause_names(drafts: list[Draft], order: Order, scope: Scope, taken: set[str]) -> list[str]:
    """The family and the rule that each treats; further rules only to tell two apart."""
    treated = [_rules(draft, order) for draft in drafts]
    names = []
    for at, draft in enumerate(drafts):
        rules, count = treated[at], 1
        while count < len(rules) and [other[:count] for other in treated].count(rules[:count]) > 1:
            count += 1
        family = draft.head.family.name
        while count > 1 and len("/".join([family, *rules[:count]])) > MAX_NAME:
            count -= 1
        plain = "other" if len(drafts) > 1 or draft.head.family.clauses else "case"
        names.append(fresh_name("/".join([family, *(rules[:count] or [plain])]), scope, taken))
    return names


def _rules(draft: Draft, order: Order) -> list[str]:
    head = draft.head
    hidden = head.family.implicit
    first = [head.parts[at - hidden] for at in positions(order) if at >= hidden]
    layer = first + [part for part in head.inputs if part not in first]
    found: list[str] = []
    while layer:
        layer = [part for part in layer if not part.is_blank]
        for part in layer:
            rule = part.body.head
            if isinstance(rule, Constant):
                found.append(_short(rule.name) if not rule.builtin else "literal")
            elif rule in part.parameters and isinstance(part.term, Lam):
                found.append("var")
        layer = [inner for part in layer for inner in part.parts]
    return found


def _short(name: str) -> str:
    """`of/app` is `app`, and so is `of_app`; `step/app/left` is `app/left`."""
    for mark in "/_-":
        before, found, after = name.partition(mark)
        if before and (after or found == "/"):
            return after or before
    return name
