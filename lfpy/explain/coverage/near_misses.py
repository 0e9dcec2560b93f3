"""Clauses that look as if they covered a missing case, and why they do not."""

from __future__ import annotations

from typing import Final

from lfpy.explain.coverage.case_clauses import Statement, covers
from lfpy.explain.coverage.pattern_overlay import Facing, Place
from lfpy.explain.declarations.free_variables import offer_applications
from lfpy.explain.tools.hint_budget import trial
from lfpy.explain.tools.sketch import Sketch
from lfpy.explain.tools.source_text import Written, bare, parts, reconstructed
from lfpy.explain.tools.wording import MAX_LISTED, called, code, listing, nth, with_lines
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import Constant
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Apply, Bind, Expr, Hole, Name
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.unify.unknowns import pattern
from totality.facts import Facts, Mode

MAX_CLAUSES: Final = 2  # That are named in one error.


def point_out(
    found: Diagnostic, statements: list[Statement], mode: Mode, facts: Facts, budget: Budget
) -> list[Constant]:
    """Name the clauses that nearly cover some of `statements`. Returns them if that is all."""
    origins = facts.development.origins
    clauses = [c for c in mode.family.clauses if c in origins and c.definition is None]
    waiting = list(statements)
    told: list[Constant] = []
    for clause in clauses:
        if not waiting or len(told) == MAX_CLAUSES:
            break
        suspect = _Suspect(clause, mode, facts, budget)
        near = [statement for statement in waiting if suspect.seems_to_cover(statement)]
        for statement in near[:1] or waiting:
            which = "the case" if len(statements) == 1 else nth(statements.index(statement), "case")
            tell = suspect.tell_narrowed if near else suspect.tell_too_strict
            if tell(found, statement, which):
                waiting = [other for other in waiting if other not in (statement, *near)]
                told.append(clause)
                break
    return [] if waiting else told


class _Suspect:
    """A clause, and what the inputs of its head would mean without the rest of it."""

    def __init__(self, clause: Constant, mode: Mode, facts: Facts, budget: Budget) -> None:
        self.clause = clause
        self.mode = mode
        self.facts = facts
        self.budget = budget
        self.origin = origin = facts.development.origins[clause]
        scope, offsets = facts.development.scope, origin.offsets
        colon = origin.span.source.text.find(":", origin.name.end)
        place = Span(origin.span.source, colon + 1, origin.span.end - 1) if offsets else origin.name
        self.written = Written(place, scope)
        self.variables = {e.text for e in parts(self.written.expr) if isinstance(e, Name)}
        self.premises: list[Expr] = []  # In running order.
        expr = self.written.expr
        while isinstance(expr, Bind) and expr.is_pi:
            if not expr.binder.name and expr.binder.type is not None:
                self.premises.insert(0, expr.binder.type)
            expr = expr.body
        self.conclusion = expr
        self.actual = self._sketch(telescope_of(clause))
        self.actual.names = dict(enumerate(telescope_of(clause).names))
        self.alone = self._with(0, False)

    def _sketch(self, telescope: Telescope) -> Sketch:
        return Sketch(telescope, len(telescope.domains), self.facts.development.scope, self.budget)

    def _with(self, premises: int, has_outputs: bool) -> Telescope | None:
        """The clause with only its first `premises`; without outputs, it has `_` for them."""
        if self.written.expr is None:
            return None
        expr = self._cut(self.written.expr, self.premises[:premises], has_outputs)
        constant = reconstructed(self.facts.development, self.written, self.budget, expr)
        telescope = None if constant is None else telescope_of(constant)
        return telescope if telescope is not None and telescope.head is self.mode.family else None

    def _cut(self, expr: Expr, kept: list[Expr], has_outputs: bool) -> Expr:
        if isinstance(expr, Bind) and expr.is_pi:
            body = self._cut(expr.body, kept, has_outputs)
            is_kept = expr.binder.name or expr.binder.type in kept
            return Bind(True, expr.binder, body, expr.start, expr.end) if is_kept else body
        expr = bare(expr)
        if has_outputs or not isinstance(expr, Apply):
            return expr
        head = Apply(expr.function)
        for at, arg in enumerate(expr.args, self.mode.family.implicit):
            head.add(arg if at in self.mode.inputs else Hole(arg.start, arg.end))
        return head

    def _covers(self, clause: Telescope | None, statement: Statement) -> bool:
        return clause is not None and covers(clause, statement, trial(self.facts, self.budget))

    def seems_to_cover(self, statement: Statement) -> bool:
        return self._covers(self.alone, statement)

    def tell_narrowed(self, found: Diagnostic, statement: Statement, which: str) -> bool:
        """The head alone covers the case, so reconstruction narrowed it to suit the rest."""
        assert self.alone is not None
        alone = self._sketch(self.alone)
        names = enumerate(self.alone.names)
        alone.names = {at: name for at, name in names if name in self.variables}
        alone.taken = self.variables | set(self.actual.names.values())
        changes = _Changes(alone, self.actual, statement.sketch, self.mode).lines()
        if not changes:
            return False
        name = called(self.clause.name)
        found.related.append((self.origin.name, f"{name} looks as if it covered {which}"))
        name = called(self.clause.name, self.origin.name)
        lead = f"{name} is less general than it looks, because reconstruction"
        found.notes.append(with_lines(lead, changes[:MAX_LISTED]))
        advice = "write the types that you intend in its head: the fault then shows as a type error"
        if advice not in found.help:
            found.help.insert(0, advice)
        for count in range(len(self.premises) + 1):
            clause = self._with(count, True)
            if clause is not None and not self._covers(clause, statement):
                part = self.premises[count - 1] if count else self.conclusion
                assert part is not None
                what = "this premise" if count else "the output of this head"
                found.related.append((self.written.place(part), f"{what} makes it less general"))
                break
        return True

    def tell_too_strict(self, found: Diagnostic, statement: Statement, which: str) -> bool:
        """The constructors fit, but a variable is repeated or may not use a bound variable."""
        facing = Facing(self.actual).over(statement.sketch, self.mode.inputs)
        if not facing.agrees:
            return self._tell_implicit(found, statement, which)
        for position, places in facing.places.items():
            name = self.actual.names[position]
            faced = [statement.sketch.draft(p.theirs, p.binders) for p in places if not p.ours.args]
            lost = [binder for place in places for binder in place.not_passed()]
            if name not in self.variables:
                continue
            if len(set(faced)) > 1:
                is_shown = all(place.owner is None for place in places)
                terms = listing(code(statement.sketch.named(text)) for text in faced)
                terms = terms if is_shown else "different terms"
                fault = f"it repeats {code(name)} where the case has {terms}"
            elif lost:
                fault = f"its {code(name)} cannot depend on {code(lost[0])}"
                offer_applications(found, self.written, name, "to allow that, that clause needs")
                found.fallback = "a variable can depend only on what it is applied to"
            else:
                continue
            label = f"{called(self.clause.name)} nearly covers {which}, but {fault}"
            found.related.append((self.origin.name, label))
            return True
        is_hidden = any(place.owner for places in facing.places.values() for place in places)
        return is_hidden and self._tell_implicit(found, statement, which)

    def _tell_implicit(self, found: Diagnostic, statement: Statement, which: str) -> bool:
        """All that is printed fits, so the difference can only be seen in the types."""
        if not Facing(self.actual, True).over(statement.sketch, self.mode.inputs).agrees:
            return False
        args = self.actual.goal.target.args
        inputs = [args[at] for at in self.mode.inputs if at >= self.mode.family.implicit]
        sites = self.actual.sites(inputs)
        if not sites or statement.obstacle:
            return False
        name, head = called(self.clause.name), self.actual.head(self.mode, sites)
        found.related.append((self.origin.name, f"{name} differs from {which} only in its types"))
        found.notes.append(f"{called(self.clause.name, self.origin.name)} covers only {code(head)}")
        return True


class _Changes:
    """What the `actual` clause made of the variables of its head `alone`, that bars `case`."""

    def __init__(self, alone: Sketch, actual: Sketch, case: Sketch, mode: Mode) -> None:
        self.alone = alone
        self.actual = actual
        self.case = case
        self.written = dict(alone.names)
        self.became = {v: p[0] for v, p in Facing(alone).over(actual, mode.inputs).places.items()}
        self.needed = {v: p[0] for v, p in Facing(alone).over(case, mode.inputs).places.items()}

    def lines(self) -> list[str]:
        groups: dict[object, list[int]] = {}
        fixed: list[int] = []
        lines: list[str] = []
        for variable, place in self.became.items():
            if self._is_variable(place):
                groups.setdefault(place.theirs.head, []).append(variable)
            else:
                fixed.append(variable)
        for group in groups.values():
            if len({self._need(variable) for variable in group}) > 1:
                names = self._names(group)
                lines.append(f"identified {listing(map(code, names))}{self._where(group)}")
        for variable in [v for v in fixed if not self._suits(v)] or ([] if lines else fixed):
            place, name = self.became[variable], self._names([variable])[0]
            value = code(self._value(place))
            lines.append(f"fixed {code(name)} to {value}{self._where([variable])}")
        for variable, place in self.became.items():
            need = self.needed.get(variable)
            if need is not None and variable not in fixed:
                lost = Place(place.theirs, need.theirs, place.binders, None).not_passed()
                if lost:
                    name, where = code(self._names([variable])[0]), self._where([variable])
                    lines.append(f"made {name} independent of {code(lost[0])}{where}")
        return lines

    def _is_variable(self, place: Place) -> bool:
        """`R x` for a bound `x` is still any term, but `R E` is a particular one."""
        term = place.theirs
        return term.head in self.actual.positions and pattern(term.args) is not None

    def _need(self, variable: int) -> str:
        place = self.needed.get(variable)
        return "" if place is None else self.case.draft(place.theirs, place.binders)

    def _suits(self, variable: int) -> bool:
        """Whether the case has the constructors to which `variable` was fixed."""
        if self.became[variable].theirs.head in self.actual.positions:
            return False
        facing, need = Facing(self.actual), self.needed.get(variable)
        if need is not None:
            facing.compare(self.became[variable].theirs, need.theirs, need.binders, None)
        return facing.agrees

    def _names(self, variables: list[int]) -> list[str]:
        self.alone.named(" ".join(self.alone.draft(self.alone.values[v]) for v in variables))
        return [self.alone.names[variable] for variable in variables]

    def _value(self, place: Place) -> str:
        """In the names of the head alone, where a variable of the clause has one there."""
        for variable, other in self.became.items():
            if self._is_variable(other) and variable not in self.written:
                position = self.actual.positions[other.theirs.head]
                if position in self.actual.marked(self.actual.draft(place.theirs, place.binders)):
                    self.actual.names[position] = self._names([variable])[0]
        return self.actual.show(place.theirs, place.binders)

    def _where(self, variables: list[int]) -> str:
        """Tie variables that the user never wrote to something that the user did."""
        alone, sites = self.alone, []
        for variable in variables:
            if variable in self.written:
                continue
            for at, name in self.written.items():
                draft = alone.draft(alone.types[at])
                if variable in alone.marked(draft):
                    sites.append(code(f"{name} : {alone.named(draft)}"))
                    break
            else:
                owner = self.became[variable].owner
                sites.append(f"an implicit argument of {code(owner.name)}" if owner else "a `_`")
        return f", in {listing(sites)}" if sites else ""
