"""Claims that pass Twelf's rules, and that the proof kernel does not confirm."""

from __future__ import annotations

from lfpy.explain.tools.kernel_goals import Names
from lfpy.explain.tools.sketch import heads_in
from lfpy.explain.tools.source_text import words
from lfpy.explain.tools.wording import MAX_LISTED, called, code, show, with_lines
from lfpy.kernel.substitution import instantiate_first
from lfpy.kernel.terms import App, Constant, Term
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from totality.facts import Facts
from totality.failures import Gap, Unconfirmed
from totality.kernel.goals import Goal


def unconfirmed(found: Diagnostic, failure: Unconfirmed, facts: Facts, span: Span) -> None:
    family, detail = code(failure.family.name), code(failure.detail)
    clause = called(failure.clause_name)
    found.message = {
        Gap.INPUTS: f"it cannot be shown that a clause of {family} applies to every input",
        Gap.OUTPUTS: f"it cannot be shown that {clause} accepts all that {detail} may return",
        Gap.VALUE: f"nothing gives {detail} a value in {clause}, and none was found",
        Gap.CALLEE: f"{clause} relies on {detail}, which has no `%total`",
        Gap.WORLD: f"it cannot be shown that {clause} calls {detail} within its `%worlds`",
        Gap.DESCENT: f"it cannot be shown that the call of {detail} in {clause} is smaller",
        Gap.REDUCTION: f"it cannot be shown that every derivation of {family} obeys its `%reduces`",
        Gap.UNIQUE: f"it cannot be shown that two derivations of {family} agree",
        Gap.STEP: f"the proof kernel refuses a step for {family}: {failure.detail}",
    }[failure.gap]
    if failure.clause is not None:
        found.span = failure.clause.span(facts.development, failure.binder) or span
        found.related.append((span, "claimed here"))
        if failure.gap is Gap.VALUE:
            _point_at_variable(found, failure, facts)
    if failure.goal is not None:
        _tell_goal(found, failure, failure.goal, Names(facts.development.scope))
    if failure.gap is Gap.WORLD:
        found.notes.append("each `some` variable that a block mentions needs a value too")
    if not facts.development.is_extended:
        found.notes.append(
            "Twelf's rules pass this claim, but only the proof kernel can confirm it"
        )


def _point_at_variable(found: Diagnostic, failure: Unconfirmed, facts: Facts) -> None:
    assert failure.clause is not None
    telescope, at = failure.clause.telescope, failure.binder
    whole = failure.clause.span(facts.development, -1)
    places = [] if whole is None else words(whole)[1:]
    found.span = next((word for word in places if word.text == failure.detail), found.span)
    type = show(telescope.domains[at], facts.development.scope, telescope.names[:at])
    found.label = f"there may be no term of type {code(type)}"
    found.notes.append("without a value for each variable, the clause builds no derivation")


def _tell_goal(found: Diagnostic, failure: Unconfirmed, goal: Goal, names: Names) -> None:
    statement = goal.setting.statement
    terms: list[Term] = [*goal.inputs, *failure.terms]
    if failure.gap is Gap.UNIQUE:
        lines = [
            f"{names.show(goal, goal.inputs[left])} = {names.show(goal, goal.inputs[right])}"
            for left, right in statement.equations
        ]
        found.notes.append(with_lines("this is left to show:", lines))
    elif any(statement.is_input):
        lines = [names.judgment(goal, statement, goal.inputs)]
        # A derivation that is a constant hides its implicit arguments, which its type shows.
        for at, input in enumerate(goal.inputs):
            if isinstance(input, App) and isinstance(input.head, Constant) and input.head.implicit:
                type = instantiate_first(statement.binders[at].type, goal.inputs, at)
                lines.append(f"with {names.ascribed(goal, input, type)}")
        found.notes.append(with_lines("the case is:", lines[:MAX_LISTED]))
    if failure.terms:
        outputs = [names.show(goal, term) for term in failure.terms]
        found.notes.append(with_lines("the premise may return:", outputs))
    if failure.comparison is not None:
        lines = [names.comparison(goal, failure.comparison)]
        found.notes.append(with_lines("this does not follow:", lines))
    heads = [head for head in heads_in(terms, goal.setting.budget) if head in goal.types]
    typed = [head for head in heads if not isinstance(type := goal.types[head], App) or type.args]
    if typed:
        lines = [names.typed(goal, head) for head in typed[:MAX_LISTED]]
        found.notes.append(with_lines("where:", lines))
