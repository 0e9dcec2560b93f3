"""Variables that have no value where one is needed, or have one where they must not."""

from __future__ import annotations

from collections import Counter
from itertools import islice
from typing import Final

from lfpy.explain.modes.open_outputs import offer_as_input
from lfpy.explain.reading.spelling import nearest
from lfpy.explain.tools.hint_budget import allowance, spend, trial
from lfpy.explain.tools.source_text import Written, one_line, parts, words
from lfpy.explain.tools.wording import code, nth, short_printer, with_lines
from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import instantiate_first, mark_variables, shift
from lfpy.kernel.terms import Pi, Term
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Bind, Hole, Name
from lfpy.syntax.telescope import Telescope
from lfpy.unify.generalisation import Generalisation
from totality.clauses import Clause, unknown_values
from totality.facts import Facts, Mode
from totality.failures import ClauseFailure, NotFree, NotGround
from totality.modes.flow import Flow

MAX_PREMISES: Final = 40  # Beyond this, no other order is looked for.


def not_ground(found: Diagnostic, failure: NotGround, facts: Facts, span: Span) -> None:
    clause, mode = failure.clause, failure.mode
    name, is_written = narrow(found, failure, facts)
    is_input = failure.why == "input"
    role = f"{'an input' if is_input else 'an output'} of {code(mode.family.name)}"
    found.message = f"{name} has no value, but it is needed for {role}"
    found.label = "nothing before this gives it a value" if is_input else "nothing gives it a value"
    found.related.append((mode.span, f"{argument(mode, failure.argument)} is {role}"))
    if not is_written:
        _introduce(found, clause, failure.variable, facts)
    if clause.block is not None:
        found.notes.append("an assumption in a block is used like a clause, so it obeys the mode")
        return
    if not is_input and failure.binder < len(clause.telescope.domains):
        found.notes.append("a local assumption is used like a clause, so it obeys the mode too")
    if not _reorder(found, clause, facts):
        _suggest_source(found, failure, facts, is_written)
        offer_as_input(found, failure, facts, span)


def argument(mode: Mode, position: int) -> str:
    implicit = mode.family.implicit
    if position < implicit:
        return f"the implicit argument {code(mode.names[position])}"
    return nth(position - implicit, "argument")


def narrow(found: Diagnostic, failure: NotGround | NotFree, facts: Facts) -> tuple[str, bool]:
    """Mark the variable at fault. Returns what to call it, and whether the user wrote it."""
    name, development = failure.variable, facts.development
    place = failure.clause.span(development, failure.binder)
    whole = failure.clause.span(development, -1)
    if place is None or whole is None:
        return code(name), True
    is_written = any(word.text == name for word in words(whole)[1:])
    written = Written(place, development.scope)
    arguments = written.arguments(failure.mode.family, failure.argument)
    inside = [part for arg in arguments for part in parts(arg)]
    marks = [part for part in inside if isinstance(part, Name) and part.text == name]
    if marks:
        found.span = written.place(marks[0])
    elif is_written:
        found.span = next((word for word in words(place) if word.text == name), place)
    else:
        holes = [part for part in inside if isinstance(part, Hole)]
        exact = holes if len(holes) == 1 else arguments
        found.span = written.place(exact[0]) if len(exact) == 1 else place
    return (code(name) if is_written else f"the omitted term {code(name)}"), is_written


def _introduce(found: Diagnostic, clause: Clause, name: str, facts: Facts) -> None:
    """Show where reconstruction put a variable that the source does not mention."""
    telescope, scope = clause.telescope, facts.development.scope
    if name not in telescope.names:
        return
    position, size = telescope.names.index(name), len(telescope.domains)
    terms: list[tuple[int, Term]] = [(size, telescope.target), *enumerate(telescope.domains)]
    candidates = ((at, term) for at, term in terms if at > position and _has(term, at, position))
    holders = list(islice(candidates, 20))
    for implicit in (False, True):
        for at, term in holders:
            text = short_printer(scope, telescope.names[:at], implicit).show(term)
            if name in text.replace("(", " ").replace(")", " ").split():
                text = (
                    f"{telescope.names[at]} : {text}" if at < size and telescope.used[at] else text
                )
                lead = f"{code(name)} is the name that reconstruction gave it in"
                lead += ", with implicit arguments," if implicit else ""
                found.notes.append(f"{lead} {code(text)}")
                return


def _has(term: Term, count: int, position: int) -> bool:
    """Whether the binder at `position`, of the `count` around `term`, occurs in it."""
    seen = [False] * count
    mark_variables(term, seen, count, 0)
    return seen[position]


def _suggest_source(found: Diagnostic, failure: NotGround, facts: Facts, is_written: bool) -> None:
    name, clause = failure.variable, failure.clause.telescope
    whole = failure.clause.span(facts.development, -1)
    texts = [word.text for word in words(whole)[1:]] if whole else []
    mode = facts.modes.get(clause.head)
    if name in clause.names and mode is not None:
        size, position = len(clause.domains), clause.names.index(name)
        if any(_has(clause.target.args[at], size, position) for at in mode.inputs):
            found.notes.append(
                f"{code(name)} is in an input, but matching gives a value only to a variable that"
                " stands alone or is applied to distinct bound variables"
            )
            return
    uses = Counter(texts)
    # The other half of a misspelt pair is likely to occur only once too.
    variables = sorted((other for other in clause.names if other in uses), key=uses.__getitem__)
    guess = nearest(name, variables) if uses[name] == 1 else None
    if guess is not None:
        edits = [Edit(word, guess) for word in words(whole) if word.text == name] if whole else []
        found.offers.append(
            Offer(f"{code(name)} occurs only once; did you mean {code(guess)}?", edits)
        )
        if guess[-1] in ",;":
            found.notes.append(f"the `{guess[-1]}` in {code(guess)} is read as part of the name")
    found.fallback = (
        "a variable gets its value from an input of the clause, or from an output of a premise"
    )
    if not is_written:
        found.fallback = "no input and no premise determines it: write it out, or make it an input"


def _reorder(found: Diagnostic, clause: Clause, facts: Facts) -> bool:
    """Offer an order of the premises in which the clause is well moded, if there is one."""
    development, used = facts.development, clause.telescope.used
    premises = [at for at in reversed(range(len(used))) if not used[at]]
    if not 1 < len(premises) <= MAX_PREMISES:
        return False
    order = _working_order(clause, premises, facts, allowance(facts))
    if order is None:
        found.notes.append("no other order of the premises makes the clause well moded")
        return False
    places = [place for at in order if (place := clause.span(development, at)) is not None]
    head, whole = clause.span(development, len(used)), clause.span(development, -1)
    if order == premises or head is None or whole is None:
        return False
    if any(place.start == whole.start for place in places):
        found.help.append("another order of the premises gives it a value")
        return True
    texts = [_premise(place, facts) for place in places]
    if all(place.start < head.start for place in places):
        lead = "premises run from the last `->` backwards; in this order it has a value:"
        advice = with_lines(lead, [f"{text} ->" for text in reversed(texts)])
    else:
        lead = "premises run from the first `<-` onwards; in this order it has a value:"
        advice = with_lines(lead, [f"<- {text}" for text in texts])
    slots = [place for at in premises if (place := clause.span(development, at)) is not None]
    edits = [Edit(_enclosed(slot, whole), text) for slot, text in zip(slots, texts, strict=True)]
    found.offers.append(Offer(advice, edits))
    found.fallback = advice
    return True


def _enclosed(place: Span, whole: Span) -> Span:
    """`place` with the parentheses around it."""
    tokens = words(whole)
    before = [word for word in reversed(tokens) if word.end <= place.start]
    after = [word for word in tokens if word.start >= place.end]
    for left, right in zip(before, after, strict=False):
        if (left.text, right.text) != ("(", ")"):
            break
        place = Span(place.source, left.start, right.end)
    return place


def _premise(place: Span, facts: Facts) -> str:
    text, expr = one_line(place), Written(place, facts.development.scope).expr
    is_open = isinstance(expr, Bind) and not (text[0] == "(" and text[-1] == ")")
    return f"({text})" if is_open else text


def _working_order(
    clause: Clause, premises: list[int], facts: Facts, budget: Budget
) -> list[int] | None:
    """A premise never takes a value away, so it is safe to run the first one that can run."""
    order: list[int] = []
    waiting = list(premises)
    while waiting:
        for premise in waiting:
            if _runs(clause, [*order, premise], len(waiting) == 1, facts, budget):
                break
        else:
            return None
        order.append(premise)
        waiting.remove(premise)
    return order


def _runs(clause: Clause, order: list[int], to_end: bool, facts: Facts, budget: Budget) -> bool:
    """Whether the premises in `order` can run, and, if `to_end`, give the outputs their values."""
    checking, telescope = trial(facts, budget), clause.telescope
    spend(budget, len(telescope.domains))
    values = unknown_values(checking.store, telescope)
    type = instantiate_first(telescope.target, values, len(values))
    for at in order:
        type = Pi("", instantiate_first(telescope.domains[at], values, at), shift(type, 1, 0))
    closed = Generalisation(checking.store, [type], facts.development.scope).close_type(type)
    moved = Clause(Telescope(closed), clause.constant)
    try:
        Flow(checking, moved).check()
    except ClauseFailure as failure:
        return not to_end and failure.binder == len(moved.telescope.domains)
    return True


def not_free(found: Diagnostic, failure: NotFree, facts: Facts, span: Span) -> None:
    name, is_written = narrow(found, failure, facts)
    callee = code(failure.mode.family.name)
    found.message = f"{name} already has a value, so it cannot receive an output of {callee}"
    found.label = f"{callee} might return something else here"
    whole = failure.clause.span(facts.development, -1)
    assert found.span is not None
    uses = [word for word in words(whole)[1:] if word.text == failure.variable] if whole else []
    others = [word for word in uses if word.start != found.span.start]
    if others:
        found.related.append((others[0], "it is also used here"))
    if not is_written:
        _introduce(found, failure.clause, failure.variable, facts)
    if failure.argument < failure.mode.family.implicit:
        found.notes.append(f"{argument(failure.mode, failure.argument)} is an output too")
    found.help.append("receive the output in a new variable; if the two are equal, prove it")
