"""From a failure to its diagnostics."""

from __future__ import annotations

from lfpy.elaborate import failures as t
from lfpy.elaborate.failures import Failure
from lfpy.kernel.terms import Term
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.printer import Printer
from lfpy.syntax.source import Span
from lfpy.unify.resolution import resolve
from totality import failures as f
from totality.facts import Facts
from totality.termination.measures import Measure


def explain(failure: Failure, facts: Facts, span: Span) -> list[Diagnostic]:
    """At least one diagnostic, each with `failure` as its cause. `span` is the declaration."""
    development = facts.development
    found = Diagnostic(failure.kind, "", failure.span or span, cause=failure)
    if isinstance(failure, f.ClauseFailure):
        place = failure.clause.span(development, failure.binder) or span
        if failure.kind == "unique":
            found.related.append((place, "in this clause"))
        else:
            found.span = place
    if isinstance(failure, f.StarMode):
        found.span = development.origins[failure.mode.family].span

    def show(term: Term, names: list[str] | None = None) -> str:
        printer = Printer(development.scope, names or [])
        printer.width = 400
        return printer.show(term)

    def measure(m: Measure) -> str:
        return show(m.term) if m.form == "argument" else f"({', '.join(map(measure, m.parts))})"

    match failure:
        case t.Undeclared():
            text = f"`{failure.names[0].text}` is not declared"
        case t.ShapeMismatch():
            text = f"expected `{failure.expected.show(12)}`, found `{failure.found.show(12)}`"
        case t.TypeMismatch():
            names = [e.name for e in failure.context.entries()] if failure.context else []
            text = "this has the wrong type"
            for word, side in (("expected", failure.expected), ("found", failure.found)):
                found.notes.append(f"{word} `{show(resolve(side, failure.store.budget), names)}`")
        case t.LeftOver():
            text = "reconstruction is left with equations that it cannot solve"
        case t.CyclicVariable():
            text = f"the type of `{failure.unknown.name or '_'}` mentions that variable itself"
        case t.Frozen():
            text = f"`{failure.family.name}` is frozen"
        case f.Lacking():
            text = f"`{failure.family.name}` has no `%{failure.directive}`"
        case f.DefinedFamily():
            text = f"`{failure.family.name}` is defined, so it has no termination order"
        case f.NotGround():
            text = f"`{failure.variable}` has no {'unique ' * (failure.why == 'ambiguous')}value"
        case f.NoValue():
            text = f"nothing gives `{failure.clause.telescope.names[failure.binder]}` a value"
        case f.Misfit():
            text = f"the assumptions here fit no block in the world of `{failure.callee.name}`"
        case f.NotSmaller():
            text = f"cannot show `{measure(failure.left)} {failure.relation} "
            text += f"{measure(failure.right)}`"
        case f.LocalCycle():
            text = f"an assumption for `{failure.family.name}` may call itself without end"
        case f.NotFree():
            text = f"`{failure.variable}` already has a value, so it cannot receive an output"
        case f.InputsMissing() | f.OutputsMissing():
            what = "input" if isinstance(failure, f.InputsMissing) else "output"
            text = f"not every {what} of `{failure.mode.family.name}` is covered"
            found.notes += [f"missing: {show(case.telescope.type)}" for case in failure.cases[:5]]
        case f.Overlap():
            text = f"`{failure.first.name}` and `{failure.second.name}` apply to the same input"
        case f.NoWorld():
            text = f"`{failure.family.name}` has no `%worlds`"
        case f.Unmoded():
            text = f"`{failure.family.name}` has no `%mode`"
        case f.Aliased():
            text = f"a type-level definition ends in `{failure.lower.name}`, so it cannot be split"
        case f.StarMode():
            text = f"`{failure.mode.family.name}` has an argument of mode `*`"
        case _:
            text = "this declaration is refused"
    found.message = text
    return [found]
