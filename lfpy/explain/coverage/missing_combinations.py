"""In the extended mode: inputs, and outputs of calls, that no clause takes together."""

from __future__ import annotations

from lfpy.explain.tools.hint_budget import allowance
from lfpy.explain.tools.kernel_goals import Names
from lfpy.explain.tools.sketch import fresh_name
from lfpy.explain.tools.source_text import tried
from lfpy.explain.tools.wording import code, counted, with_lines
from lfpy.kernel.terms import Pi
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from totality.extension import MAX_REPORTED
from totality.facts import Facts
from totality.failures import CombinationsMissing


def combinations_missing(
    found: Diagnostic, failure: CombinationsMissing, facts: Facts, span: Span
) -> None:
    family, development = failure.mode.family, facts.development
    count = counted(len(failure.gaps), "case")
    least = "at least " if len(failure.gaps) == MAX_REPORTED else ""
    found.message = f"the clauses of {code(family.name)} together miss {least}{count}"
    taken: set[str] = set()
    pictures: list[str] = []
    for gap in failure.gaps:
        goal, names = gap.goal, Names(development.scope)
        assert goal is not None
        parts = [names.judgment(goal, goal.setting.statement, goal.inputs)]
        parts += [names.show(goal, type, isinstance(type, Pi)) for type in gap.terms]
        text = " <- ".join(parts)
        if goal.instances or tried(development, text, allowance(facts)) is None:
            pictures.append(text)
        else:
            name = fresh_name(f"{family.name}/case", development.scope, taken)
            found.clauses.append(f"{name} : {text}.")
    if found.clauses:
        found.notes.append(with_lines("missing:", found.clauses))
        these = "this clause" if len(found.clauses) == 1 else "these clauses"
        fill = ", and put the outputs in place of `_`" if failure.mode.outputs else ""
        found.help.append(f"add {these} above the `%worlds`{fill}")
    if pictures:
        lead = (
            "missing, but with a parameter in it or in need of types, so not written as a clause:"
        )
        found.notes.append(with_lines(lead, pictures))
