"""A clause that may be unfinished: its variables, its premises and its blanks, with their types."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from lfpy.elaborate.constants import terms_of
from lfpy.explain.goals.partial_reading import Reading
from lfpy.explain.tools.sketch import fresh_name, heads_in
from lfpy.explain.tools.source_text import parts, words
from lfpy.explain.tools.wording import WIDTH
from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import apply, instantiate
from lfpy.kernel.terms import App, Constant, Head, Lam, Pi, Term
from lfpy.syntax.lexer import is_variable_name
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Apply, Ascribe, Bind, Expr, Hole, Name
from lfpy.syntax.telescope import Telescope
from lfpy.unify.generalisation import Generalisation
from lfpy.unify.unknowns import Context, abstract
from totality.facts import Facts, Mode
from totality.kernel.variables import Variable


class Blank:
    """A `_` or `?name`. `term` and `type` are closed over the `depth` binders of its premise."""

    def __init__(self, span: Span, term: Term, type: Term, depth: int) -> None:
        self.span = span
        self.term = term
        self.type = type
        self.depth = depth
        self.line = 0  # How many premises run before it.
        self.is_goal = False
        self.is_pattern = False  # Whether it is in an input of the head.

    @property
    def variable(self) -> Variable | None:
        """The one that it became, unless reconstruction has found out more."""
        term = self.term
        while isinstance(term, Lam):
            term = term.body
        assert isinstance(term, App)
        return term.head if isinstance(term.head, Variable) else None


class Premise(NamedTuple):
    expr: Expr
    call: Telescope
    mode: Mode | None


ModeOf = Callable[[Constant], Mode | None]


def open_clause(
    facts: Facts, span: Span, budget: Budget, mode_of: ModeOf | None = None
) -> OpenClause | None:
    """The declaration at `span`, in today's scope; `None` if too little of it can be read."""
    reading = Reading(facts.development, span, budget)
    if reading.type is None:
        return None
    return OpenClause(reading, facts.development.scope, mode_of or facts.modes.get, budget)


class OpenClause:
    """All its terms are closed, with a `Variable` for each variable of the clause."""

    def __init__(self, reading: Reading, scope: Scope, mode_of: ModeOf, budget: Budget) -> None:
        assert reading.type is not None
        self.reading = reading
        self.span = reading.span
        self.scope = scope
        self.budget = budget
        self.types: dict[Head, Term] = {}
        self.written: dict[object, Variable] = {}  # By a free name, or by a binder in front.
        self.premises: list[Premise] = []  # In running order.
        self.blanks: list[Blank] = []
        self.taken = set(reading.tokens.texts)
        self.names: dict[Head, str] = {}
        work, declaration = reading.work, reading.declaration
        holes = {
            hole: (abstract(term, context, None), _quantified(type, context), context)
            for hole, (term, type, context) in (work.holes or {}).items()
        }
        terms = [reading.type, *([] if reading.body is None else [reading.body])]
        terms += [part for term, type, _ in holes.values() for part in (term, type)]
        closure = Generalisation(work.store, terms, self.scope)
        self.constant = Constant("", closure.close_type(reading.type), len(closure.unknowns))
        self.head_expr = declaration.type if declaration.body is None else None
        values = self._open(mode_of, [unknown.name for unknown in closure.unknowns])
        self.mode = None if self.head_expr is None else mode_of(self.head.head)

        def closed(term: Term) -> Term:
            return instantiate(closure.resolver.resolve(term, len(values)), values)

        for hole, (term, type, context) in holes.items():
            if hole not in reading.faults:
                self._add_blank(hole, closed(term), closed(type), context)
        self.blanks.sort(key=lambda blank: blank.span.start)
        self._find_goals()
        # All are named at once, so that every text about the clause has the same names.
        types = [self.types[variable] for _, variable in self.uses()]
        self.printer([*types, *(blank.type for blank in self.blanks)])

    def _open(self, mode_of: ModeOf, free: list[str]) -> list[Term]:
        """Make the variables and premises. Returns the values of the implicit binders."""
        telescope, values = Telescope(self.constant.type), list[Term]()
        self.binds: list[Bind] = []  # The named binders in front.
        for at, domain in enumerate(telescope.domains):
            bind = self.head_expr if at >= len(free) else None
            if at >= len(free) and not isinstance(bind, Bind):
                break
            type, name = instantiate(domain, values), telescope.names[at]
            variable = Variable(name, type)
            values.append(variable.closed())
            if isinstance(bind, Bind):
                self.head_expr = bind.body
                if bind.binder.name:
                    self.binds.append(bind)
                    self.written[bind.binder] = variable
                elif bind.binder.type is not None:
                    call = Telescope(type)
                    premise = Premise(bind.binder.type, call, mode_of(call.head))
                    self.premises.insert(0, premise)
                    continue
            elif free[at]:
                self.written[name] = variable
            self.types[variable] = type
        rest = self.constant.type
        for _ in values:
            assert isinstance(rest, Pi)
            rest = rest.body
        self.head = Telescope(instantiate(rest, values))
        self.names = {variable: variable.name for variable in self.written.values()}
        return values[: len(free)]

    def _add_blank(self, hole: Hole, term: Term, type: Term, context: Context | None) -> None:
        outer = [self.written[b.binder].closed() for b in self.binds if _holds(b.body, hole)]
        for _ in outer:
            assert isinstance(type, Pi)
            type = type.body
        depth = (0 if context is None else context.size) - len(outer)
        span = next(word for word in words(self.place(hole)) if word.text != "(")
        blank = Blank(span, apply(term, outer), instantiate(type, outer), depth)
        lines = [at for at, premise in enumerate(self.premises) if _holds(premise.expr, hole)]
        blank.line = lines[0] if lines else len(self.premises)
        blank.is_goal = hole in self.reading.goals
        blank.is_pattern = any(_holds(arg, hole) for arg in self.arguments(True))
        self.blanks.append(blank)

    def _find_goals(self) -> None:
        outputs, known = self.arguments(False), self.known()
        seen = {*self.written.values(), *(blank.variable for blank in self.goals), None}
        for blank in self.blanks:
            is_output = any(_holds(arg, blank.span) for arg in outputs)
            if is_output and blank.variable not in known and blank.variable not in seen:
                blank.is_goal = True
                seen.add(blank.variable)

    @property
    def goals(self) -> list[Blank]:
        return [blank for blank in self.blanks if blank.is_goal]

    def goal_at(self, offset: int) -> Blank | None:
        return next((g for g in self.goals if g.span.start <= offset <= g.span.end), None)

    def place(self, expr: Expr) -> Span:
        return Span(self.span.source, expr.start, expr.end)

    def arguments(self, are_inputs: bool) -> list[Expr]:
        """The inputs or the outputs of the head, as they are written."""
        head, mode = self.head_expr, self.mode
        while isinstance(head, Ascribe):
            head = head.subject
        if mode is None or not isinstance(head, Apply) or not isinstance(head.function, Name):
            return []
        if head.function.meaning is not mode.family:
            return []
        positions = mode.inputs if are_inputs else mode.outputs
        return [arg for at, arg in enumerate(head.args, mode.family.implicit) if at in positions]

    def inputs(self) -> list[Term]:
        return [self.head.target.args[at] for at in self.mode.inputs] if self.mode else []

    def variables(self, terms: Iterable[Term]) -> dict[Head, Term]:
        """Those in `terms` and in their types, with their types, in the order of the clause."""
        found = set(heads_in(list(terms), self.budget))
        for variable, type in reversed(self.types.items()):
            if variable in found:
                found.update(heads_in([type], self.budget))
        return {variable: type for variable, type in self.types.items() if variable in found}

    def known(self, line: int | None = None) -> dict[Head, Term]:
        """The variables that have values once `line` premises have run, or all have."""
        if self.mode is None:
            return self.variables(variable.closed() for variable in self.written.values())
        terms = self.inputs()
        for premise in self.premises[:line]:
            outputs = [] if premise.mode is None else premise.mode.outputs
            terms += [premise.call.target.args[at] for at in outputs]
        return self.variables(terms)

    def uses(self) -> list[tuple[Name, Variable]]:
        """Each written use of a variable of the clause, from left to right."""
        found = [
            (part, self.written[key])
            for term in terms_of(self.reading.declaration)
            for part in parts(term)
            if isinstance(part, Name) and (key := part.meaning or part.text) in self.written
        ]
        return sorted(found, key=lambda use: use[0].start)

    def visible(self, terms: list[Term]) -> list[Variable]:
        """The variables of `terms` outside implicit arguments, by first occurrence."""
        heads = heads_in(terms, self.budget, with_implicit=False)
        return [head for head in heads if isinstance(head, Variable)]

    def printer(self, terms: list[Term], names: dict[Head, str] | None = None) -> Printer:
        """For `terms`. The variables that have no name in `names` get one there."""
        names = self.names if names is None else names
        taken = self.taken | set(names.values())
        for head in self.visible(terms):
            if head not in names:
                names[head] = fresh_name(self._stem(head), self.scope, taken)
        printer = Printer(self.scope)
        printer.head_names, printer.taken = names, set(names.values())
        return printer

    def show(self, term: Term, width: int = WIDTH) -> str:
        printer = self.printer([term])
        printer.width = width
        return printer.show(term)

    def _stem(self, variable: Variable) -> str:
        name, family = variable.name.rstrip("0123456789'"), variable.family
        if name.isalpha() and name != "X" and is_variable_name(name):
            return name
        letter = "D" if isinstance(family.type, Pi) else family.name[0].upper()
        return self.scope.usual_stem(family) or (letter if "A" <= letter <= "Z" else "X")


def _holds(expr: Expr, inner: Expr | Span) -> bool:
    return expr.start <= inner.start and inner.end <= expr.end


def _quantified(type: Term, context: Context | None) -> Term:
    while context is not None:
        type, context = Pi(context.name, context.type, type), context.outer
    return type
