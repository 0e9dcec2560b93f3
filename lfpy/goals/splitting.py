"""Splitting a variable of a clause: a copy for each case that the proof kernel finds possible."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from typing import Final

from lfpy.explain.goals.open_clauses import OpenClause
from lfpy.explain.tools.sketch import fresh_name
from lfpy.explain.tools.source_text import edited_text, parts
from lfpy.explain.tools.wording import code, counted
from lfpy.goals.rewriting import Rewrite, Rewriting, line_break, replaces, text_under
from lfpy.goals.shortening import enclosed, shortening
from lfpy.goals.sites import Site
from lfpy.goals.standpoints import is_theorem_clause, kernel_goal
from lfpy.kernel.expansion import expanded_head
from lfpy.kernel.substitution import expose, instantiate
from lfpy.kernel.terms import TYPE, App, Constant, Head, Lam, Pi, Term
from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import Edit
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Apply, Binder, Name
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.kernel.goals import Goal
from totality.kernel.statements import RefusedError
from totality.kernel.variables import Variable

MAX_INVERSIONS: Final = 8  # Variables that are looked at.

# Whether a type is written for each new term; and for each new variable, or for the head's inputs.
_PLAIN, _TYPED, _ALL_TYPES, _TYPED_HEAD = _DETAILS = range(4)


def variable_at(clause: OpenClause, offset: int) -> tuple[Span, Variable] | None:
    """The name or `_` at the cursor, if it is a variable that has a value."""
    places, known = _places(clause), clause.known()
    return next(((s, v) for s, v in places if s.start <= offset <= s.end and v in known), None)


def _places(clause: OpenClause) -> list[tuple[Span, Variable]]:
    places = [(clause.place(name), variable) for name, variable in clause.uses()]
    return places + [(blank.span, v) for blank in clause.blanks if (v := blank.variable)]


def split(site: Site, clause: OpenClause, place: Span, variable: Variable) -> Rewrite | None:
    """If it has no edits, its title says why the variable cannot be split."""
    if not is_theorem_clause(clause) or not clause.reading.is_whole:
        return None
    every = _cases(site, clause, variable)
    if every is None:
        return _refusal(place, "its type is too vague to tell which rules fit it")
    return _split(site, clause, place, variable, every)


def inversions(site: Site, clause: OpenClause) -> Iterator[Rewrite]:
    """The splits of the derivations at hand that have one case or none, and so lose nothing."""
    if not is_theorem_clause(clause):
        return
    known, first = clause.known(), dict[Variable, Span]()
    for place, variable in sorted(_places(clause), key=lambda pair: pair[0].start):
        if variable in known and variable.family.type is not TYPE:
            first.setdefault(variable, place)
    for variable, place in islice(first.items(), MAX_INVERSIONS):
        every = _cases(site, clause, variable)
        if every is not None and len(every) <= 1:
            found = _split(site, clause, place, variable, every)
            if found is not None and found.edits:
                yield found


def _cases(site: Site, clause: OpenClause, variable: Variable) -> list[Goal] | None:
    with site.claimed():
        family = clause.head.head
        statement = next(own for own, _ in site.members(family) if own.family is family)
        goal = kernel_goal(site, clause, statement, None)
        try:
            if any(case.unifier.waiting for case in goal.cases(variable)):
                return None
        except RefusedError:
            return None
        return goal.split(variable)


def _refusal(place: Span, reason: str) -> Rewrite:
    return Rewrite(f"Cannot split {code(place.text)}: {reason}", [])


def _split(
    site: Site, clause: OpenClause, place: Span, variable: Variable, every: list[Goal]
) -> Rewrite | None:
    # No clause can name a parameter of the context.
    cases = [case for case in every if not case.instances]
    is_input = variable in clause.known(0)
    if every and not cases:
        return _refusal(place, "it can only be a parameter, whose case belongs in the block")
    if not is_input and len(every) != 1:
        count = counted(len(every), "case")
        return _refusal(place, f"a premise returns it and it has {count}, so pass it to a lemma")
    if not cases:
        return Rewrite(
            f"Remove this clause: {code(place.text)} has no case", [removal(clause.span)]
        )
    start = clause.binds[-1].body.start if clause.binds else 0
    if place.text != "_" and not any(v is variable and n.start >= start for n, v in clause.uses()):
        return None  # It is only in the binders, which go, so the copies would all be alike.
    texts, taken, shortened = [], set[str](), 0
    for case in cases:
        name = _name(clause, case, taken) if len(cases) > 1 else None
        inputs = [case.substitution.of(input) for input in clause.inputs()] if is_input else None
        for line, detail in product(_lengths(clause, variable, is_input), _DETAILS):
            text = _Copy(clause, case, detail, line).text(place, name)
            if replaces(site, clause, text, clause.inputs() if inputs is None else inputs):
                texts.append(text)
                shortened += line < len(clause.premises)
                break
        else:
            return _refusal(place, f"the clause for {_rule(case)} would not pass its checks")
    gap = ("\n" if "\n" in clause.span.text else "") + line_break(clause.span)
    title = f"Split {code(place.text)} into {counted(len(cases), 'case')}"
    title += f": {_rule(cases[0])}" if len(cases) == 1 else ""
    title += ", leaving out that of a parameter" if len(cases) < len(every) else ""
    title += f"; premises that no longer check are dropped in {shortened}" if shortened else ""
    return Rewrite(title, [Edit(clause.span, gap.join(texts))])


def _lengths(clause: OpenClause, variable: Variable, is_input: bool) -> list[int]:
    """How many premises a copy may keep: all, those before one that uses `variable`, or none."""
    calls = [premise.call.type for premise in clause.premises]
    if not is_input:
        return [len(calls)]
    uses = (at for at, call in enumerate(calls) if variable in clause.variables([call]))
    return list(dict.fromkeys([len(calls), next(uses, 0), 0]))


def _rule(case: Goal) -> str:
    head = _head(case)
    return code(head.name) if isinstance(head, Constant) else "a bound variable"


def _head(case: Goal) -> Head:
    value = case.made[0]
    assert isinstance(value, App)
    return value.head


def removal(span: Span) -> Edit:
    """With its line, if nothing else is on that."""
    text = span.source.text
    start, end = text.rfind("\n", 0, span.start) + 1, text.find("\n", span.end) + 1
    is_alone = end > 0 and not (text[start : span.start] + text[span.end : end]).strip()
    return Edit(Span(span.source, start, end) if is_alone else span, "")


def _name(clause: OpenClause, case: Goal, taken: set[str]) -> str:
    old, head = clause.reading.declaration.name.text, _head(case)
    rule = head.name.rpartition("/")[2] if isinstance(head, Constant) else "var"
    if old == "-":
        return old
    return fresh_name(f"{old.removesuffix('/case')}/{rule}", clause.scope, taken)


class _Copy:
    """The clause's text in one case, with its first `line` premises."""

    def __init__(self, clause: OpenClause, case: Goal, detail: int, line: int) -> None:
        self.cuts = shortening(clause, line) if line < len(clause.premises) else []
        self.clause = clause
        self.case = case
        self.detail = detail
        self.rewriting = rewriting = Rewriting(clause, False)
        rewriting.names = {variable: variable.name for variable in clause.written.values()}
        self.typed: set[Head] = set(clause.written.values())
        self.kept: set[Head] = set()
        for variable in clause.written.values():
            # The unifier may have solved an old variable by a new one, which then takes its name.
            same = expanded_head(case.substitution.of(variable.closed()))
            if same is variable or (isinstance(same, Variable) and same not in rewriting.names):
                rewriting.names[same] = variable.name
                self.kept.add(variable)

    def text(self, place: Span, name: str | None) -> str:
        clause, rewriting = self.clause, self.rewriting
        if name is not None:
            rewriting.replace(clause.reading.declaration.name.span, name)
        dropped = [self._binder(bind.binder) for bind in clause.binds]
        for span in dropped:
            rewriting.replace(span, "")
        dropped += [cut.span for cut in self.cuts]
        every = parts(clause.reading.declaration.type)
        calls = {part.function: part for part in every if isinstance(part, Apply)}
        for use, variable in clause.uses():
            is_dropped = any(span.start <= use.start < span.end for span in dropped)
            if variable not in self.kept and not is_dropped:
                self._substitute(use, variable, calls.get(use))
        for blank in clause.blanks:
            if blank.span.start == place.start:
                names = Telescope(blank.type).names[: blank.depth]
                rewriting.replace(blank.span, self._shown(blank.term, blank.type, names))
        edits = self._head_types() if self.detail == _TYPED_HEAD else []
        for edit in rewriting.edits():
            if not any(cut.span.start <= edit.span.start < cut.span.end for cut in self.cuts):
                edits.append(edit)
        return edited_text(clause.span, edits + self.cuts)[0]

    def _head_types(self) -> list[Edit]:
        """They tie the variables in the types that were written to the inputs."""
        clause, source, edits = self.clause, self.clause.span.source, []
        assert clause.mode is not None
        family, args = clause.head.head, clause.head.target.args
        explicit = [at for at in clause.mode.inputs if at >= family.implicit]
        loose = self.rewriting.shown.keys() - self.typed
        for at, expr in zip(explicit, clause.arguments(True), strict=False):
            declared = instantiate(telescope_of(family).domains[at], args[:at])
            type = self.case.substitution.of(declared)
            if not loose.isdisjoint(clause.visible([type])):
                span, text = enclosed(clause.reading.tokens, expr), self.rewriting.printer(type)
                edits.append(Edit(Span(source, span.start, span.start), "("))
                edits.append(Edit(Span(source, span.end, span.end), f" : {text.show(type)})"))
        return edits

    def _binder(self, binder: Binder) -> Span:
        """All of `{X:A} `. It must go, since no new variable could have `X` in its type."""
        tokens = self.clause.reading.tokens
        first = at = tokens.first_from(binder.start) - 1
        depth = 0
        while at == first or depth:
            depth += (tokens.kinds[at] in lexer.OPENING) - (tokens.kinds[at] in lexer.CLOSING)
            at += 1
        return Span(tokens.source, tokens.starts[first], tokens.starts[at])

    def _substitute(self, use: Name, variable: Variable, call: Apply | None) -> None:
        """`D x` becomes the body of the value, where its arguments are bound variables."""
        clause, value, type = self.clause, variable.closed(), self.clause.types[variable]
        args, source = [] if call is None else call.args, clause.span.source
        names = [a.text for a in args if isinstance(a, Name) and isinstance(a.meaning, Binder)]
        place = Span(source, use.start, args[-1].end if args else use.end)
        if place.text.split() != [use.text, *names] or not names:
            place, names = clause.place(use), []
        self.rewriting.replace(place, self._shown(value, type, names))

    def _shown(self, term: Term, type: Term, names: list[str]) -> str:
        """What the case makes of `term`, where its first lambdas are binders with these `names`."""
        rewriting, image = self.rewriting, self.case.substitution.of
        value, depth = _renamed(image(term), names), len(names)
        printer = rewriting.printer(value)
        new = [v for v in rewriting.shown if v not in self.typed and self.detail == _ALL_TYPES]
        self.typed.update(new)
        types = {v: rewriting.printer(self.case.types[v]).show(self.case.types[v]) for v in new}
        printer.head_names = rewriting.names | {
            variable: f"({rewriting.names[variable]} : {types[variable]})" for variable in new
        }
        text = text_under(printer, value, depth)
        if self.detail == _PLAIN:
            return text
        type = image(type)
        outer = rewriting.printer(type)
        outer.names, outer.taken = printer.names, outer.taken | printer.taken
        for _ in range(depth):
            type = expose(type)
            assert isinstance(type, Pi)
            type = type.body
        return f"({text} : {outer.show(type)})"


def _renamed(function: Term, names: list[str]) -> Term:
    if not names:
        return function
    assert isinstance(function, Lam)
    return Lam(names[0], _renamed(function.body, names[1:]))
