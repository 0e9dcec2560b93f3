"""The calls that a clause could make next: of the induction hypothesis, or of a lemma."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from typing import Final, NamedTuple

from lfpy.explain.goals.listing import WIDTH, word_goal
from lfpy.explain.goals.open_clauses import Blank, OpenClause
from lfpy.explain.messages import noting_faults
from lfpy.explain.tools.sketch import atom
from lfpy.goals.rewriting import Rewrite, Rewriting, is_sound_edit, premise_text
from lfpy.goals.sites import Site
from lfpy.goals.standpoints import Standpoint, is_theorem_clause, outputs_of, premise_of
from lfpy.kernel.terms import App, Term, family_of
from lfpy.loader.state import State, Step
from lfpy.prover.search.endings import Attempt, Style
from lfpy.prover.search.knowledge import Knowledge
from lfpy.prover.search.parameters import Typed, binders_of, bound_over, entered, variables_in
from lfpy.prover.search.rules import OUTSIDE, Lemma, Rule
from lfpy.syntax.diagnostics import Diagnostic
from totality.kernel.variables import Binder, Variable, quantified

EFFORT: Final = 8_000  # Steps.
MAX_CALLS: Final = 8  # Of the induction hypothesis, and again of lemmas.


class Call(NamedTuple):
    premise: Term
    is_induction: bool
    outputs: list[Typed]  # There are none if an input is not at hand.


def add_calls(state: State, step: Step, found: Diagnostic) -> None:
    """Bring the goal of `found`, an error of `step`, up to date with its family's order."""
    goal, place = found.goal, found.span
    assert goal is not None
    assert place is not None
    if step.keyword == "mode":
        earlier = reversed(state.steps[: state.steps.index(step)])
        step = next((other for other in earlier if other.span is goal.clause), step)
    site = Site(state, step)
    if site.order is not goal.order:
        with noting_faults(found), site.entered():
            clause = site.read()
            blank = None if clause is None else clause.goal_at(place.start)
            goal.calls = induction_calls(site, clause, blank) if clause and blank else {}
            word_goal(found)
        goal.order = site.order


def induction_calls(site: Site, clause: OpenClause, blank: Blank) -> dict[str, list[str]]:
    """As premises, with `?` for each input that is not at hand; or else with what they return."""
    texts = {}
    for call in _calls(site, clause, blank, False):
        printer = clause.printer(
            [call.premise, *(o.type for o in call.outputs)], dict(clause.names)
        )
        printer.width = WIDTH
        texts[premise_text(printer, call.premise)] = [
            f"{printer.head_names[variable]} : {printer.show(output.type)}"
            for output in call.outputs
            for variable in clause.visible([output.term])[:1]
        ]
    return texts


def premises(site: Site, clause: OpenClause, blank: Blank) -> Iterator[Rewrite]:
    """Each adds one call before `blank`."""
    for call in _calls(site, clause, blank, True):
        for rewriting in Rewriting.ways(clause):
            (text,) = rewriting.add_premises(blank.line, [call.premise])
            edits = rewriting.edits()
            if is_sound_edit(site, clause, edits):
                what = "the induction hypothesis" if call.is_induction else "a lemma"
                yield Rewrite(f"Add {what}: {text}", edits)
                break


def _calls(site: Site, clause: OpenClause, blank: Blank, with_lemmas: bool) -> list[Call]:
    if not is_theorem_clause(clause) or blank.is_pattern:
        return []
    with site.claimed():
        knowledge = _forwards(site, clause, blank, False)
        whole = _direct(knowledge)[:MAX_CALLS]
        made = [call.premise for call in whole] + [p.call.type for p in clause.premises]
        calls = (whole + list(islice(_partial(knowledge, made), MAX_CALLS)))[:MAX_CALLS]
        if with_lemmas:
            found = _direct(_forwards(site, clause, blank, True))
            calls += [call for call in found if not call.is_induction][:MAX_CALLS]
    return calls


def _forwards(site: Site, clause: OpenClause, blank: Blank, with_lemmas: bool) -> Knowledge:
    here = Standpoint(site, clause, blank.line, with_lemmas)
    attempt = Attempt(here.library, here.goal, here.results, lambda _: False, site.budget.poll)
    return attempt.forwards(Style(with_lemmas, 4 * MAX_CALLS, 100), EFFORT * (1 + 4 * with_lemmas))


def _direct(knowledge: Knowledge) -> list[Call]:
    """The calls that need no output of another new one."""
    return [
        Call(premise_of(step), step.lemma.rank != OUTSIDE, outputs_of(step))
        for step in knowledge.steps
        if not knowledge.steps_for(step.inputs(), knowledge.steps)
    ]


def _partial(knowledge: Knowledge, made: list[Term]) -> Iterator[Call]:
    """A call for each way to be smaller that none of those `made` takes."""
    for lemma in knowledge.library.hypotheses:
        family = lemma.statement.family
        taken = [variables_in([call]).keys() for call in made if family_of(call) is family]
        for way in knowledge.descents.ways[lemma.rank]:
            for pieces in islice(product(*(choice.pieces for choice in way)), 4 * MAX_CALLS):
                needed = variables_in([piece.term for piece in pieces if piece.term]).keys()
                if needed and not any(needed <= variables for variables in taken):
                    positions = [lemma.inputs[choice.number] for choice in way]
                    chosen = dict(zip(positions, pieces, strict=True))
                    yield Call(_pattern(lemma, chosen), True, [])


def _pattern(lemma: Lemma, pieces: dict[int, Rule]) -> Term:
    """A term that is good only for printing."""
    statement, parameters, args = lemma.statement, list[Variable](), list[Term]()
    for at, binder in enumerate(statement.binders[:-1]):
        piece = pieces.get(at)
        if piece is not None and piece.term is not None:
            binders = [Binder("", domain) for domain in piece.domains]
            args.append(entered(piece.term, quantified(binders, piece.target), parameters).term)
        elif statement.is_input[at] or at < statement.family.implicit:
            args.append(atom("?"))
        else:
            args.append(App(Variable(binder.name, binder.type), []))
    call = App(statement.family, args)
    return quantified(binders_of(parameters), bound_over(call, parameters))
