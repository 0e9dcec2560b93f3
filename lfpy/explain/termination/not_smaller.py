"""Calls that are not smaller, and `%reduces` claims that do not follow."""

from __future__ import annotations

from lfpy.explain.termination.order_search import better_directive
from lfpy.explain.tools.source_text import Written, words
from lfpy.explain.tools.wording import called, code, show, with_lines
from lfpy.kernel.substitution import mark_variables
from lfpy.kernel.terms import family_of
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from totality.facts import Facts
from totality.failures import LocalCycle, MayWait, NotSmaller
from totality.kernel.order import Measure
from totality.kernel.statements import ARGUMENT, LEXICOGRAPHIC

_RELATIONS = {"<": "smaller than", "<=": "at most as large as", "=": "equal to"}


def not_smaller(found: Diagnostic, failure: NotSmaller, facts: Facts, span: Span) -> None:
    scope = facts.development.scope
    left, right = _measure(failure.left, scope), _measure(failure.right, scope)
    verdict = f"{code(left)} is not known to be {_RELATIONS[failure.relation]} {code(right)}"
    if left == right and failure.relation == "<":
        verdict = f"{code(left)} stays the same, but it must get smaller"
    if failure.left.form == ARGUMENT and family_of(failure.left.shape).builtin:
        found.notes.append("all terms of a constraint domain count as equally large")
    if failure.callee is None:
        found.message = f"{called(failure.clause.name)} does not bear out the `%reduces`"
        found.label = verdict
        found.related.append((span, "claimed here"))
        found.notes.append("only subterms and the `%reduces` of the premises count as evidence")
        if left == right and failure.relation == "<":
            edits = [Edit(word, "<=") for word in words(span) if word.text == "<"]
            found.offers.append(Offer("claim `<=` instead", edits[:1]))
        return
    found.message = f"this call of {code(failure.callee.name)} may not terminate"
    found.label = verdict
    _narrow(found, failure, facts)
    order = facts.orders.get(failure.callee)
    found.related.append((order.group.span if order else span, "the induction is declared here"))
    if failure.left.form == ARGUMENT:
        found.notes.append("in each recursive call, that argument must be a part of what it was")
    elif failure.left.form == LEXICOGRAPHIC and not failure.left.parts:
        found.label = "the empty order `{}` allows no recursive call"
    elif failure.left.form == LEXICOGRAPHIC:
        found.notes.append("in `{A B}`, either `A` shrinks, or it stays the same and `B` shrinks")
    else:
        found.notes.append("in `[A B]`, neither may grow, and one must shrink")
    directive = better_directive(failure, facts)
    if directive is not None and order is not None:
        failure.is_order_at_fault = True
        found.fallback = with_lines("with this order, every clause terminates:", [directive])
        found.offers.append(Offer(found.fallback, [Edit(order.group.span, directive)]))
    else:
        _suggest_reduces(found, failure, facts, left)


def _measure(measure: Measure, scope: Scope) -> str:
    if measure.form == ARGUMENT:
        return show(measure.term, scope)
    texts = [(_measure(part, scope), part.form == ARGUMENT) for part in measure.parts]
    text = " ".join(f"({text})" if is_term and " " in text else text for text, is_term in texts)
    return f"{{{text}}}" if measure.form == LEXICOGRAPHIC else f"[{text}]"


def _narrow(found: Diagnostic, failure: NotSmaller, facts: Facts) -> None:
    assert failure.callee is not None
    record = facts.orders.get(failure.callee)
    if record is not None and record.order.form == ARGUMENT and found.span is not None:
        written = Written(found.span, facts.development.scope)
        arguments = written.arguments(failure.callee, record.order.position)
        if len(arguments) == 1:
            found.span = written.place(arguments[0])


def _suggest_reduces(found: Diagnostic, failure: NotSmaller, facts: Facts, text: str) -> None:
    """If the call is on what an earlier premise returns, only a `%reduces` can tell its size."""
    clause = failure.clause.telescope
    mentioned = set(text.translate(str.maketrans("()[]{}", "      ")).split())
    for at in range(failure.binder + 1, len(clause.domains)):
        goal = clause.part(at)
        mode = None if clause.used[at] else facts.modes.get(goal.head)
        seen = [False] * at
        for position in mode.outputs if mode is not None else []:
            mark_variables(goal.target.args[position], seen, at, len(goal.domains))
        names = [clause.names[p] for p in range(at) if seen[p] and clause.names[p] in mentioned]
        if not names:
            continue
        source = f"{code(names[0])} is an output of {code(goal.head.name)}"
        reduction = facts.reductions.get(goal.head)
        thaw = facts.withdrawn.get((goal.head, reduction))
        if thaw is not None:
            found.related.append((thaw, f"this withdrew the `%reduces` of {code(goal.head.name)}"))
        elif reduction is None:
            found.help.append(f"{source}: a `%reduces` for that family can say how large it is")
        elif any(goal.used):
            found.notes.append(f"{source}, but a `%reduces` is not used under a parameter")
        else:
            found.related.append((reduction.span, f"{source}, but this is not enough"))
        return


def local_cycle(found: Diagnostic, failure: LocalCycle, facts: Facts, span: Span) -> None:
    family, callee = code(failure.family.name), code(failure.callee.name)
    found.message = f"this assumption lets {family} and {callee} call each other without end"
    found.notes.append(f"it makes {family} call {callee}, which may call {family} again")
    found.help.append("check both families in one directive, with an order that spans both")


def may_wait(found: Diagnostic, failure: MayWait, facts: Facts, span: Span) -> None:
    family, variable = code(failure.family.name), code(failure.variable)
    found.message = f"the `%reduces` of {family} may not hold of what search returns"
    found.label = f"nothing gives {variable} a value here"
    found.related.append((span, "a call is smaller only by that `%reduces`"))
    found.notes.append(
        f"search can succeed with an equation on {variable} left waiting, even one with no solution"
    )
