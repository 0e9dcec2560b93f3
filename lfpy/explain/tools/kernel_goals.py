"""The proof kernel's goals, in Twelf's syntax."""

from __future__ import annotations

from lfpy.explain.tools.sketch import atom, fresh_name, heads_in
from lfpy.kernel.terms import App, Head, Pi, Term
from lfpy.syntax.lexer import is_variable_name
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.syntax.telescope import telescope_of
from totality.conjectures import named_family
from totality.kernel.goals import Goal
from totality.kernel.order import Comparison, Measure
from totality.kernel.statements import ARGUMENT, LEXICOGRAPHIC, Statement
from totality.kernel.variables import Variable

MAX_LENGTH = 2_000


class Names:
    """Gives each variable a name of its own when it is first shown."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.given: dict[Head, str] = {}

    def copy(self) -> Names:
        names = Names(self.scope)
        names.given = dict(self.given)
        return names

    def show(self, goal: Goal, term: Term, as_argument: bool = False) -> str:
        taken = set(self.given.values())
        for head in heads_in([term], goal.setting.budget):
            if isinstance(head, Variable) and head not in self.given:
                self.given[head] = fresh_name(self._stem(head), self.scope, taken)
        printer = Printer(self.scope)
        printer.width, printer.head_names, printer.taken = MAX_LENGTH, self.given, taken
        return printer.show(term, as_argument)

    def suggest(self, variable: Head, name: str) -> None:
        if name not in ("", "_") and is_variable_name(name):
            self.given[variable] = fresh_name(name, self.scope, set(self.given.values()))

    def typed(self, goal: Goal, variable: Head) -> str:
        return self.ascribed(goal, App(variable, []), goal.types[variable])

    def ascribed(self, goal: Goal, term: Term, type: Term) -> str:
        return f"{self.show(goal, term)} : {self.show(goal, type)}"

    def judgment(self, goal: Goal, statement: Statement, values: list[Term]) -> str:
        """The family of `statement` on `values`, one for each binder, with `_` for an output."""
        count = len(telescope_of(statement.family).domains)
        if len(statement.binders) < count:
            return f"{statement.family.name} on " + ", ".join(self.show(goal, v) for v in values)
        args = [values[at] if statement.is_input[at] else atom("_") for at in range(count)]
        return self.show(goal, App(named_family(statement), args))

    def comparison(self, goal: Goal, comparison: Comparison) -> str:
        left, right = [
            self._measure(goal, side, False) for side in (comparison.left, comparison.right)
        ]
        return f"{left} {'<' if comparison.is_strict else '<='} {right}"

    def _measure(self, goal: Goal, measure: Measure, is_part: bool) -> str:
        if measure.form == ARGUMENT:
            return self.show(goal, measure.term, is_part)
        text = " ".join(self._measure(goal, part, True) for part in measure.parts)
        return f"{{{text}}}" if measure.form == LEXICOGRAPHIC else f"[{text}]"

    def _stem(self, variable: Variable) -> str:
        name, family = variable.name.rstrip("0123456789"), variable.family
        if variable.is_parameter:
            return name if name not in ("", "_") else self.scope.parameter_stem(family)
        if name.isalnum() and name != "X" and is_variable_name(name):
            return name
        if usual := self.scope.usual_stem(family):
            return usual
        letter = "D" if isinstance(family.type, Pi) else family.name[0].upper()
        return letter if letter.isalpha() and is_variable_name(letter) else "X"
