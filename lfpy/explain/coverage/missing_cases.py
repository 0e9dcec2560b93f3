"""Inputs that no clause takes, and outputs that a premise does not accept."""

from __future__ import annotations

from contextlib import suppress
from typing import Final

from lfpy.explain.coverage import near_misses
from lfpy.explain.coverage.case_clauses import Statement
from lfpy.explain.coverage.empty_outputs import Opened
from lfpy.explain.coverage.false_theorems import tell_if_false
from lfpy.explain.coverage.pattern_overlay import Facing
from lfpy.explain.tools.hint_budget import allowance
from lfpy.explain.tools.sketch import Sketch
from lfpy.explain.tools.source_text import Written, words
from lfpy.explain.tools.wording import MAX_LISTED, code, counted, listing, with_lines
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.substitution import instantiate_first
from lfpy.kernel.terms import App, Term, family_of
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.coverage.saved_goals import Case
from totality.facts import Facts
from totality.failures import InputsMissing, OutputsMissing

MAX_SHOWN: Final = 20


def inputs_missing(found: Diagnostic, failure: InputsMissing, facts: Facts, span: Span) -> None:
    mode, development = failure.mode, facts.development
    found.message = f"the clauses of {code(mode.family.name)} miss {counted(failure.count, 'case')}"
    statements: list[Statement] = []
    budget = allowance(facts)
    is_false = tell_if_false(found, mode, facts, budget)
    with suppress(LimitError):
        for case in failure.cases:
            statement = Statement(case, mode, development, budget)
            statement.write(len(statements) < MAX_SHOWN)
            statements.append(statement)
    if is_false:
        heads = [statement.head for statement in statements[:MAX_SHOWN]]
        found.notes += [with_lines("no clause takes:", heads)] if heads else []
        return
    with suppress(LimitError):
        for statement in statements[:MAX_SHOWN]:
            statement.generalise(facts)
    taken: set[str] = set()
    clauses = {s: f"{s.name(taken)} : {s.head}." for s in statements if not s.obstacle}
    found.clauses = list(clauses.values())
    shown = sorted(statements, key=lambda statement: bool(statement.obstacle))[:MAX_SHOWN]
    stated = [clauses[statement] for statement in shown if statement in clauses]
    if stated:
        found.notes.append(with_lines("missing:", stated))
    for obstacle in dict.fromkeys(statement.obstacle for statement in shown[len(stated) :]):
        lead = f"missing, but not written as a clause, since {obstacle}:"
        found.notes.append(with_lines(lead, [s.head for s in shown if s.obstacle == obstacle]))
    if failure.count > len(shown):
        listed = f"; `--json` lists {len(clauses):,}" if len(clauses) > len(stated) else ""
        found.notes.append(f"not shown: {counted(failure.count - len(shown), 'case')}{listed}")
    _withdrawn_uniqueness(found, failure, facts)
    if failure.obstacle is not None:
        family, rule = code(family_of(failure.obstacle.type).name), code(failure.obstacle.name)
        found.notes.append(
            f"the clauses may cover more than this shows: an input of {family} could not be split,"
            f" since unification cannot tell when {rule} has its type"
        )
    if stated:
        these = "this clause" if len(stated) == 1 else "these clauses"
        outputs = any(at >= mode.family.implicit for at in mode.outputs)
        outputs = outputs and not all(statement.is_whole for statement in shown[: len(stated)])
        fill = ", and put the outputs in place of `_`" if outputs else ""
        found.help.append(f"add {these} above the `%worlds`{fill}")
        with suppress(LimitError):
            _without_output(found, shown[: len(stated)], facts)
    if any(statement.case.blocks and statement.obstacle for statement in shown):
        found.help.append(
            f"a case for a parameter is an assumption about {code(mode.family.name)}: put it in the"
            " block, and in each premise that introduces the parameter; or write a clause with a"
            " variable in its place, if one holds of every term"
        )
    with suppress(LimitError):
        near = near_misses.point_out(found, shown, mode, facts, allowance(facts))
        failure.near = near if len(shown) == failure.count else []


def _without_output(found: Diagnostic, statements: list[Statement], facts: Facts) -> None:
    """Nobody can follow the advice to fill in an output of an empty type."""
    budget = allowance(facts)
    opened = [Opened(statement, facts, budget) for statement in statements]
    if not any(statement.is_whole for statement in statements) and all(
        case.has_no_output() for case in opened
    ):
        found.help[-1] = (
            "no constructor has the type of the output, so a clause must get it from a premise:"
            " a lemma, or a recursive call, which shows that some part of the input cannot exist"
        )
        if len(opened) == 1:
            opened[0].offer_cases(found)


def _withdrawn_uniqueness(found: Diagnostic, failure: InputsMissing, facts: Facts) -> None:
    within = facts.development.subordination.within
    for (family, record), thaw in facts.withdrawn.entries.items():
        if record is facts.unique.get(family) and within(family, failure.mode.family):
            label = f"this withdrew the `%unique` of {code(family.name)}, which may rule cases out"
            found.related.append((thaw, label))
            return


def outputs_missing(found: Diagnostic, failure: OutputsMissing, facts: Facts, span: Span) -> None:
    mode, clause, scope = failure.mode, failure.clause, facts.development.scope
    callee = code(mode.family.name)
    found.message = f"this premise does not accept every output of {callee}"
    found.help.append(
        "receive the output in a new variable, and take that apart in a lemma with a clause for"
        " each case; another clause of this family cannot take over"
    )
    assert found.span is not None
    written = Written(found.span, scope)
    outputs = [arg for at in mode.outputs for arg in written.arguments(mode.family, at)]
    if len(outputs) == 1:
        found.span = written.place(outputs[0])
    whole = clause.span(facts.development, -1)
    variables = {word.text for word in words(whole)} if whole else set()
    budget = allowance(facts)
    pattern = Sketch(clause.telescope, failure.binder, scope, budget)
    premise = instantiate_first(
        clause.telescope.domains[failure.binder], pattern.values, failure.binder
    )
    pattern.goal = Telescope(premise)
    names = enumerate(clause.telescope.names[: failure.binder])
    pattern.names = {at: name for at, name in names if name in variables}
    pattern.taken = set(variables)
    returned = [_returned(case, failure, pattern, variables, budget) for case in failure.cases[:9]]
    lines = list(dict.fromkeys(line for line, _ in returned))
    if failure.count > len(returned):
        lines.append(f"and {counted(failure.count - len(returned), 'more case')}")
    found.notes.append(with_lines("the call may also end as", lines))
    found.notes += dict.fromkeys(reason for _, reason in returned if reason)


def _returned(
    case: Case, failure: OutputsMissing, pattern: Sketch, variables: set[str], budget: Budget
) -> tuple[str, str]:
    """The call with its outputs; and, if the pattern seems to match them, why it does not."""
    sketch = Sketch(case.telescope, case.count, pattern.scope, budget)
    names = enumerate(case.telescope.names[: case.count])
    own = set(failure.clause.telescope.names) & variables
    sketch.names = {at: name for at, name in names if name in own or at in case.blocks}
    sketch.taken = set(variables)
    text = sketch.show(sketch.goal.target, sketch.goal.names)
    facing = Facing(pattern, only_shown=True).over(sketch, failure.mode.outputs)
    reason = _too_strict(facing) if facing.agrees else ""
    if facing.agrees and not reason:
        accepted, typed = _typed_outputs(pattern, failure), _typed_outputs(sketch, failure)
        if typed:
            text += f", with {listing(typed)}"
            reason = f"with its types, the pattern is {listing(map(code, accepted))}"
    for at, block in list(case.blocks.items())[:MAX_LISTED]:
        text += f", where {sketch.names[at]} is a parameter of the block {block}"
    return text, reason


def _too_strict(facing: Facing) -> str:
    for position, places in facing.places.items():
        name = facing.pattern.names.get(position)
        lost = [binder for place in places for binder in place.not_passed() if binder]
        if name and lost:
            cure = code(f"{name} {lost[0]}")
            return f"the output may mention {code(lost[0])}: {code(name)} cannot, but {cure} can"
        if name and len({place.theirs.head for place in places}) > 1:
            return f"the pattern repeats {code(name)}, but the outputs may differ there"
    return ""


def _typed_outputs(sketch: Sketch, failure: OutputsMissing) -> list[str]:
    family, call = failure.mode.family, sketch.goal.target
    assert isinstance(call, App)
    texts = []
    for at in [at for at in failure.mode.outputs if at >= family.implicit]:
        type: Term = instantiate_first(telescope_of(family).domains[at], call.args, at)
        parts = (sketch.show(term, sketch.goal.names) for term in (call.args[at], type))
        texts.append(" : ".join(parts))
    return texts
