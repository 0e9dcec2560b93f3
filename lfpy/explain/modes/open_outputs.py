"""Outputs that are left open: by a `_`, or because the family's mode asks for them by mistake."""

from __future__ import annotations

from lfpy.explain.tools.source_text import Written, one_line, words
from lfpy.explain.tools.wording import MAX_LISTED, code, short_printer, with_lines
from lfpy.kernel.substitution import mark_variables
from lfpy.kernel.terms import App, Constant, Lam, Term
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Apply, Ascribe, Bind, Expr, Hole, Name
from totality.facts import Facts
from totality.failures import NotGround


def tell_open_goals(found: Diagnostic, failure: NotGround, facts: Facts) -> bool:
    """If the variable at fault is a `_` in an output of the head, give each such `_` its type."""
    clause, mode, development = failure.clause, failure.mode, facts.development
    telescope = clause.telescope
    place, whole = clause.span(development, failure.binder), clause.span(development, -1)
    if failure.binder < len(telescope.domains) or clause.constant is None or not place or not whole:
        return False
    written, names = Written(place, development.scope), {word.text for word in words(whole)}
    goals: dict[int, Span] = {}
    for at in mode.outputs:
        for expr in written.arguments(mode.family, at)[:1]:
            for hole, index in _holes(expr, telescope.target.args[at], 0):
                position = len(telescope.domains) - 1 - index
                is_in_input = any(_is_in(telescope.target.args[p], index) for p in mode.inputs)
                if telescope.names[position] not in names and not is_in_input:
                    goals.setdefault(position, written.place(hole))
    first = next((at for at in goals if telescope.names[at] == failure.variable), None)
    if first is None:
        return False

    def type_of(position: int) -> str:
        printer = short_printer(development.scope, telescope.names[:position])
        return code(printer.show(telescope.domains[position]))

    failure.is_open_goal = True
    found.message = f"this `_` is left open: it needs a term of type {type_of(first)}"
    found.span, found.label = goals.pop(first), ""
    found.related = [(span, f"this one needs {type_of(at)}") for at, span in goals.items()]
    at_hand = [
        f"{name} : {type_of(at).strip('`')}"
        for at, name in enumerate(telescope.names)
        if telescope.used[at] and name in names
    ]
    if at_hand:
        found.notes.append(with_lines("the variables are", at_hand[: 2 * MAX_LISTED]))
    found.help.append("write such a term, or a variable that the output of a new premise fills")
    return True


def _is_in(term: Term, index: int) -> bool:
    seen = [False] * (index + 1)
    mark_variables(term, seen, index + 1, 0)
    return seen[0]


def _holes(expr: Expr, term: Term, depth: int) -> list[tuple[Hole, int]]:
    """Each `_` that became a variable of the clause, with its index at the head."""
    while isinstance(expr, Ascribe):
        expr = expr.subject
    if isinstance(term, Lam):
        return _holes(expr.body if isinstance(expr, Bind) else expr, term.body, depth + 1)
    assert isinstance(term, App)
    head = term.head
    if isinstance(expr, Hole):
        return [(expr, head.loose - 1 - depth)] if head.loose > depth else []
    if not isinstance(expr, Apply) or not isinstance(expr.function, Name):
        return []
    if not isinstance(head, Constant) or expr.function.meaning is not head:
        return []
    pairs = zip(expr.args, term.args[head.implicit :], strict=False)
    return [hole for arg, value in pairs for hole in _holes(arg, value, depth)]


def offer_as_input(found: Diagnostic, failure: NotGround, facts: Facts, span: Span) -> bool:
    """An implicit argument is an output if no input mentions it. Offer to make it explicit."""
    mode, family = failure.mode, failure.mode.family
    origin = facts.development.origins.get(family)
    if failure.why != "output" or failure.argument >= family.implicit or origin is None:
        return False
    name, declared = mode.names[failure.argument], words(origin.span)
    if name not in [word.text for word in declared] or origin.span.source.path != span.source.path:
        return False
    edits = [Edit(declared[1], f": {{{name}}}")]
    later = words(Span(span.source, origin.span.end, span.end))
    for at, word in enumerate(later):
        before = later[at - 1].text if at else ""
        if word.text == family.name and before not in ("%name", "%freeze"):
            sign = f"+{name}" if before in ("%mode", "%covers", "%unique") else "_"
            edits.append(Edit(word, f"{word.text} {sign}"))
    lines = [
        one_line(origin.span).replace(":", f": {{{name}}}", 1),
        one_line(mode.span).replace(f" {family.name}", f" {family.name} +{name}", 1),
    ]
    lead = f"make {code(name)} an input, and give each use of {code(family.name)} that argument:"
    found.offers.append(Offer(with_lines(lead, lines), edits))
    found.notes.append(f"{code(name)} is an output because the type of no input mentions it")
    return True
