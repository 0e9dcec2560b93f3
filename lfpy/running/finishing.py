"""Finishing a theorem that is half done: its goals are filled, and `lfpy prove` does the rest.

A clause whose goals cannot be filled gives way to those that the search writes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from lfpy.explain.tools.source_text import edited_text
from lfpy.goals.actions import filled
from lfpy.goals.sites import Site, family_of_step
from lfpy.goals.splitting import removal
from lfpy.loader.configurations import key_of
from lfpy.loader.session import Session
from lfpy.loader.state import Options, State, Step
from lfpy.running.completing import outcomes
from lfpy.running.completing.all_theorems import Proving
from lfpy.running.whole_check import Check, Plan
from lfpy.syntax.diagnostics import Edit
from lfpy.syntax.source import Source, Span
from lfpy.verdicts.report import FAILED

_REASONS = {
    outcomes.FALSE: "it is false",
    outcomes.BLOCKED: "it has an error that no new clause would mend",
    outcomes.TIMEOUT: "the search ran out of time",
    outcomes.EXHAUSTED: "the search has nothing left to try",
}


@dataclass
class Finished:
    texts: dict[str, str] = field(default_factory=dict)  # By path, for the files that change.
    problem: str = ""  # Why there are none.


class Finish:
    """For the `%total` of `claim`. `sources` are those of `state`, and may have changed after
    its last step. Only the constructor looks at `state`.
    """

    def __init__(self, state: State, claim: Step, sources: list[Source]) -> None:
        self.name = claim.families[0].name
        self.options = _own_copy(state.present_options())
        keys = [key_of(source.path) for source in sources]
        self.sources = sources[: keys.index(key_of(claim.span.source.path)) + 1]
        last, edits = self.sources[-1], _closing_edits(state, claim)
        self.texts: list[Source] = []
        for key, source in zip(keys, self.sources, strict=False):
            # What follows the theorem has no bearing on it.
            whole = Span(source, 0, claim.span.end if source is last else len(source.text))
            own = [edit for edit in edits if key_of(edit.span.source.path) == key]
            self.texts.append(Source(source.path, edited_text(whole, own)[0]))
        self.rests = {last.path: last.text[claim.span.end :]}

    def run(
        self, poll: Callable[[], None], show: Callable[[str], None], seconds: float
    ) -> Finished:
        """The clauses are checked in a session of their own. `poll` may raise to stop it."""
        self.options.limits.poll = poll
        check = Check(Session(self.options), [text.path for text in self.texts], Plan(), self.texts)
        proving = Proving(check, self.name, seconds)
        watch = proving.watch
        watch.show = lambda: show(_progress(watch.cases))
        try:
            proving.run(False)
            poll()
            problem = self._problem(proving)
        finally:
            proving.release()
        if problem:
            return Finished(problem=f"`{self.name}` is not finished: {problem}")
        pairs = zip(self.sources, proving.draft.check.sources, strict=True)
        texts = {old: new.text + self.rests.get(old.path, "") for old, new in pairs}
        return Finished({old.path: text for old, text in texts.items() if text != old.text})

    def _problem(self, proving: Proving) -> str:
        for outcome in proving.outcomes:
            if outcome.status not in (outcomes.PROVED, outcomes.UNPROVED):
                details = outcome.counterexample or outcome.notes + outcome.goals[:1]
                return "\n".join([_REASONS.get(outcome.status, outcome.status), *details])
        theorems = [t for t in proving.draft.report.theorems if t.family.name == self.name]
        if not theorems or theorems[-1].status == FAILED:
            return proving.problem or _REASONS[outcomes.BLOCKED]
        return ""


def _own_copy(options: Options) -> Options:
    """The search sets a poll and remembers searches, and the caller must get neither."""
    own = Options(options.unsafe, options.twelf_compat)
    own.extended = options.extended
    own.auto_freeze, old, new = options.auto_freeze, options.limits, own.limits
    new.steps, new.goals, new.search_steps = old.steps, old.goals, old.search_steps
    return own


def _progress(cases: Callable[[], tuple[int, int]] | None) -> str:
    return "checking" if cases is None else "{} of {} cases".format(*cases())


def _closing_edits(state: State, claim: Step) -> list[Edit]:
    edits = []
    for step in state.steps[: state.steps.index(claim)]:
        text = step.span.text if family_of_step(step) in claim.families else ""
        if "_" in text or "?" in text:
            site = Site(state, step)
            with site.entered():
                clause = site.read()
                if clause is not None and clause.goals and clause.reading.is_whole:
                    new = filled(site, clause)
                    edits.append(removal(step.span) if new is None else Edit(step.span, new))
    return edits
