"""A hint that offers text is shown only if it works: the error goes, and nothing else is lost.

The declarations from the first edit on are loaded again, edited, on a branch of the journal that
is then thrown away.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Final

from lfpy.elaborate.failures import Failure, Undeclared
from lfpy.explain.tools.source_text import edited_text
from lfpy.kernel.budget import LimitError
from lfpy.loader.jobs import diagnose
from lfpy.loader.session import Session
from lfpy.loader.state import State, Step
from lfpy.running.release import release
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer, RejectedError
from lfpy.syntax.source import Source, Span
from lfpy.verdicts.assessment import assess
from lfpy.verdicts.report import PROVED

# Work is counted in characters loaded, so that the hints are the same on every machine.
MAX_WORK: Final = 300_000
MAX_WORK_FOR_ONE: Final = 150_000
MAX_STEPS: Final = 2_000_000  # For one declaration.

_FAILS, _CURES, _CLEAN = range(3)  # After `_CURES`, the declaration has some other error.
_PASSIVE: Final = ("file", "query", "querytabled")


def try_hints(
    session: Session, steps: Iterable[Step], shown: Collection[Diagnostic] | None = None
) -> None:
    """Settle the offers of the errors of `steps`, or of those `shown`, and give their goals the
    calls that the orders loaded so far allow. No job may be running.
    """
    trials: Trials | None = None
    for step in steps:
        for found in diagnostics_of(step):
            if (found.offers or found.fallback) and (shown is None or found in shown):
                trials = trials or Trials(session)
                found.settle(trials.best(step, found.offers))
            if found.goal is not None and (shown is None or found in shown):
                from lfpy.goals.calls import add_calls

                add_calls(session.state, step, found)


def diagnose_goal(problem: Exception, state: State, whole: Span) -> list[Diagnostic]:
    """As `diagnose`, for a goal that is all of its source."""
    from lfpy.loader.search_directives import program_of
    from lfpy.search.queries import read_query

    def works(offer: Offer) -> bool:
        if any(edit.span.source.text != whole.text for edit in offer.edits):
            return False
        try:
            read_query(program_of(state), edited_text(whole, offer.edits)[0])
        except (Failure, RejectedError, LimitError):
            return False
        return True

    diagnostics = diagnose(problem, state.facts, whole)
    for found in diagnostics:
        found.settle(next(filter(works, found.offers), None))
    return diagnostics


def diagnostics_of(step: Step) -> list[Diagnostic]:
    return step.diagnostics + [found for job in step.jobs for found in job.diagnostics or []]


def _extent(step: Step) -> Span:
    """After a misspelt keyword, the lexer has passed over the rest of the line."""
    span = step.span
    if step.is_lost and span.text.startswith("%") and span.text[1:].isalpha():
        return Span(span.source, span.start, f"{span.source.text}\n".index("\n", span.end))
    return span


def _errors(steps: list[Step]) -> int:
    """A declaration that is lost counts, even if it is lost in silence."""
    return sum(
        step.is_lost or sum(found.severity == "error" for found in diagnostics_of(step))
        for step in steps
    )


class Trials:
    def __init__(self, session: Session) -> None:
        self.state = state = session.state
        self.work = 0
        self.numbers = {step: at for at, step in enumerate(state.steps)}
        self.by_path: dict[str, list[Step]] = {}
        for step in state.steps:
            if step.keyword != "file":
                self.by_path.setdefault(step.span.source.path, []).append(step)
        proved = {theorem.span for theorem in assess(state).theorems if theorem.status == PROVED}
        self.theorems = [step for step in state.steps if step.span in proved]

    def best(self, step: Step, offers: list[Offer]) -> Offer | None:
        """The first after which `step` has no error; or else the first that cures this one."""
        best, stop = None, min(self.work + MAX_WORK_FOR_ONE, MAX_WORK)
        for offer in offers:
            outcome = self._try(step, offer, stop)
            if outcome == _CLEAN:
                return offer
            best = best or (offer if outcome == _CURES else None)
        return best

    def _owner(self, span: Span) -> Step | None:
        """The editor may hold the steps of one file in several of its texts."""
        steps = reversed(self.by_path.get(span.source.path, []))
        return next(
            (s for s in steps if s.span.start <= span.start <= span.end <= s.span.end), None
        )

    def _try(self, faulty: Step, offer: Offer, stop: int) -> int:
        edits: dict[Step, list[Edit]] = {}
        for edit in offer.edits:
            owner = self._owner(edit.span)
            if owner is None:
                return _FAILS
            edits.setdefault(owner, []).append(edit)
        old = self._affected(faulty, list(edits))
        distance = self.state.development.journal.position - old[0].position
        work = 500 + distance // 20 + sum(step.span.end - step.span.start for step in old)
        # What search defines cannot be had again for a bounded price.
        is_searched = any(step.keyword in ("solve", "define") for step in old if step is not faulty)
        if self.work + work > stop or is_searched:
            return _FAILS
        self.work += work
        text, starts, places = "", [], []
        for step in old:
            starts.append(len(text))
            part, new = edited_text(_extent(step), edits.get(step, []))
            places += [range(len(text) + place.start, len(text) + place.stop) for place in new]
            text += f"{part}\n"
        with _branch(self.state, self.numbers[old[0]]) as session:
            count = len(self.state.steps)
            session.load(Source("", text))
            steps = self.state.steps[count:]
            session.run_jobs([j for s in steps if s.keyword not in _PASSIVE for j in s.jobs])
            became: dict[Step, list[Step]] = {step: [] for step in old}
            for step in steps:
                became[old[bisect_right(starts, step.span.start) - 1]].append(step)
            if any(
                _errors(new) and not _errors([was])
                for was, new in became.items()
                if was is not faulty
            ):
                return _FAILS
            return _outcome(faulty, became[faulty], offer, places)

    def _affected(self, faulty: Step, edited: list[Step]) -> list[Step]:
        """From the first edit to the error, and on to the last theorem that an edit could touch."""
        within = self.state.development.subordination.within
        families = {family for step in edited for family in step.families}
        families |= {family for step in edited for job in step.jobs for family in job.families}
        above = [
            step
            for step in self.theorems
            if any(within(lower, upper) for lower in families for upper in step.families)
        ]
        first = min(self.numbers[step] for step in [faulty, *edited])
        last = max(self.numbers[step] for step in [faulty, *edited, *above])
        steps = self.state.steps[first : last + 1]
        return [s for s in steps if s is faulty or s in edited or s.keyword not in _PASSIVE]


def _outcome(faulty: Step, new: list[Step], offer: Offer, places: list[range]) -> int:
    if not _errors(new):
        return _CLEAN
    # What the offer puts in before the declaration must be right.
    if _errors(new[:-1]) and not offer.is_certain:
        return _FAILS
    if not faulty.is_lost:
        # A trial words no errors, so it finds one for each failure, and none for a further goal.
        before = [d for d in diagnostics_of(faulty) if d.goal is None or d.cause is not None]
        after = diagnostics_of(new[-1])
        return _CURES if not new[-1].is_lost and len(after) < len(before) else _FAILS
    for found in [found for step in new if step.is_lost for found in step.diagnostics]:
        is_elsewhere = found.span is not None and not any(found.span.start in p for p in places)
        if not is_elsewhere or not (offer.is_certain or isinstance(found.cause, Undeclared)):
            return _FAILS
    return _CURES


@contextmanager
def _branch(state: State, count: int) -> Iterator[Session]:
    """A session that goes on after the first `count` steps. It leaves no trace."""
    journal, limits = state.development.journal, state.options.limits
    end, steps, start = journal.position, state.steps, state.steps[count].position
    saved = journal.changes[start:], limits.poll, limits.steps, limits.search_steps
    session = Session(state.options)
    session.loads_excerpts = True
    journal.seek(start)
    session.state, state.steps, state.facts.wants_hints = state, steps[:count], False
    # A poll may look at the development, which is not the real one now.
    limits.poll, limits.steps = None, min(limits.steps, MAX_STEPS)
    limits.search_steps = min(limits.search_steps, MAX_STEPS)
    try:
        yield session
    finally:
        journal.seek(start)
        release(state.development, state.steps[count:])
        journal.changes[start:], limits.poll, limits.steps, limits.search_steps = saved
        state.steps, state.facts.wants_hints = steps, True
        journal.seek(end)
