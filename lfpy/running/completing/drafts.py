"""A development with new clauses in its text, checked from the start. No file is touched."""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

from lfpy.loader.past_searches import PastSearches
from lfpy.loader.session import Session
from lfpy.loader.state import Step
from lfpy.running.hint_trials import diagnostics_of
from lfpy.running.release import release
from lfpy.running.whole_check import Check
from lfpy.syntax.source import Source, Span
from lfpy.verdicts.report import Report

Place = tuple[str, int]  # A path, and an offset in the text as it was read.


class Insertion(NamedTuple):
    """`offset` counts in the text as the insertions before this one have left it."""

    path: str
    offset: int
    text: str

    def applied_to(self, text: str) -> str:
        return text[: self.offset] + self.text + text[self.offset :]


class Draft:
    def __init__(self, check: Check, insertions: list[Insertion]) -> None:
        self.check = check
        self.insertions = insertions
        self.state = check.session.state
        # Most errors of a draft are never shown, and hints cost more than the checks do.
        self.state.facts.wants_hints = False
        self.report = Report()
        # Each check then repeats only the jobs and searches that the new clauses can affect.
        check.passes = check.passes or b""
        options = self.state.options
        options.past_searches = options.past_searches or PastSearches(b"")

    def run(self) -> None:
        self.report = self.check.run()
        poll = self.state.options.limits.poll
        if poll is not None:
            poll()  # Ctrl-C ends the workers too, and their loss is no verdict.

    def edited(self, insertions: list[Insertion]) -> Draft:
        """A new draft, which has yet to be run."""
        sources = self.check.sources
        for insertion in insertions:
            sources = [
                Source(old.path, insertion.applied_to(old.text))
                if old.path == insertion.path
                else old
                for old in sources
            ]
        return Draft(self._check_of(sources), self.insertions + insertions)

    def explained(self) -> tuple[list[Step], Report]:
        """The same check again, with its errors put into words."""
        check = self._check_of(self.check.sources)
        check.fault = self.check.fault
        return check.session.state.steps, check.run()

    def _check_of(self, sources: list[Source]) -> Check:
        plan = copy(self.check.plan)
        plan.cache_folder = ""
        check = Check(Session(self.state.present_options()), self.check.paths, plan, sources)
        check.passes = self.check.passes
        return check

    def original(self, path: str, offset: int) -> tuple[int, bool]:
        """Where `offset` lies in the text as it was read, and whether it is in new text."""
        is_new = False
        for insertion in reversed(self.insertions):
            if insertion.path == path and offset >= insertion.offset:
                is_new = is_new or offset < insertion.offset + len(insertion.text)
                offset = max(offset - len(insertion.text), insertion.offset)
        return offset, is_new

    def place(self, span: Span) -> Place:
        """The same for one declaration in every draft. That of a new clause is no old one's."""
        offset, is_new = self.original(span.source.path, span.start)
        return span.source.path, -1 if is_new else offset

    def faults(self) -> set[tuple[Place, str]]:
        """Each faulty declaration with its severities, even if its error is not shown."""
        found: set[tuple[Place, str]] = set()
        for step in self.state.steps:
            severities = [diagnostic.severity for diagnostic in diagnostics_of(step)]
            for severity in severities + ["error"] * step.is_lost:
                found.add((self.place(step.span), severity))
        return found

    def release(self) -> None:
        release(self.state.development, self.state.steps)
