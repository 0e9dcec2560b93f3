"""A whole check, from paths to a report."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from lfpy.cache.passes import Passes
from lfpy.cache.storage import Cache, load_key
from lfpy.loader.files import sources
from lfpy.loader.jobs import Job
from lfpy.loader.session import Session
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.source import Source
from lfpy.verdicts.assessment import assess
from lfpy.verdicts.report import Counts, Report, counts_of

if TYPE_CHECKING:
    from lfpy.running.workers import Crew

# Below this much source in the declarations to be checked, forking costs more than it saves.
MIN_PARALLEL_CHARACTERS = 40_000
LOADING_SHARE = 0.35  # Of a progress bar.


class Plan:
    """How to go about a check. None of it changes the answer."""

    def __init__(self, jobs: int = 1, cache_folder: str = "") -> None:
        self.jobs = jobs
        self.cache_folder = cache_folder  # Empty for no cache.
        self.min_parallel = MIN_PARALLEL_CHARACTERS
        self.advance: Callable[[float], None] = lambda fraction: None


class Check:
    """Reads the files at once. A session that already holds declarations gets no cache.

    `texts`, if given, stand for the files that `paths` name.
    """

    def __init__(
        self,
        session: Session,
        paths: Sequence[str],
        plan: Plan,
        texts: Iterable[Source] | None = None,
    ) -> None:
        self.session = session
        self.paths = paths
        self.plan = plan
        self.phases: dict[str, float] = {}  # Seconds on the clock.
        self.reused = 0  # How many jobs the cache answered.
        self.recalled = 0  # And how many constants it supplied.
        self._clock = time.perf_counter()
        self.sources: list[Source] = []
        self.fault: RejectedError | None = None
        try:
            for source in sources(paths) if texts is None else texts:
                self.sources.append(source)
        except RejectedError as fault:
            self.fault = fault
        session.obey(self.sources)
        self.cache: Cache | None = None
        self.key = b""
        # The jobs that passed before, as `Passes` stores them. If it is set, `run` adds to it.
        self.passes: bytes | None = None
        if plan.cache_folder and not session.state.steps:
            self.cache = Cache(plan.cache_folder, paths, session.state.present_options())
            self.key = load_key(self.sources) if self.fault is None else b""
            self.passes = self.cache.passes
        self._end_phase("reading")

    def remembered(self) -> Counts | None:
        """The counts, if just these texts passed before with no diagnostic at all."""
        cache = self.cache
        is_known = cache is not None and self.key and cache.whole == self.key
        return Counts(*cache.counts) if cache is not None and is_known else None

    def run(self) -> Report:
        session, cache = self.session, self.cache
        passes = None if self.passes is None else Passes(session.state, self.passes)
        session.state.is_cached = passes is not None
        self._end_phase("reading")
        crew = self._crew()
        session.memory, session.pause = passes, None if crew is None else crew.tend
        try:
            session.load_all(self._in_turn())
            self._end_phase("parsing and reconstruction")
            if crew is not None:
                crew.finish(self._advance_jobs)
            session.run_jobs(self._announced(session.pending_jobs()))
        finally:
            session.memory = session.pause = None
            if crew is not None:
                crew.close()
        report = assess(session.state)
        if report.diagnostics and session.state.facts.wants_hints:
            self._advise(report)
        self._end_phase("checks")
        if passes is not None:
            self.passes = passes.stored()
            self.reused, self.recalled = passes.reused, passes.recalled
            if cache is not None:
                counts = list(counts_of(report))
                cache.write(b"" if report.diagnostics else self.key, counts, self.passes)
            self._end_phase("cache")
        return report

    def _advise(self, report: Report) -> None:
        from lfpy.running.hint_trials import try_hints
        from lfpy.running.lone_files import point_to_configuration

        if report.errors:
            point_to_configuration(self.paths, report)
        try_hints(self.session, self.session.state.steps, set(report.diagnostics))

    def _in_turn(self) -> Iterator[Source]:
        size, done = sum(len(source.text) for source in self.sources) + 1, 0
        for source in self.sources:
            self.plan.advance(LOADING_SHARE * done / size)
            yield source
            done += len(source.text)
        if self.fault is not None:
            raise self.fault

    def _crew(self) -> Crew | None:
        if self.plan.jobs < 2 or not hasattr(os, "fork"):
            return None
        size = sum(len(source.text) for source in self.sources)
        if 3 * size < self.plan.min_parallel:
            return None
        from lfpy.running.workers import Crew

        return Crew(self.session, self.plan.jobs - 1, self.plan.min_parallel)

    def _announced(self, jobs: list[Job]) -> Iterator[Job]:
        for at, job in enumerate(jobs):
            if at % 100 == 0:
                self._advance_jobs(at / len(jobs))
            yield job

    def _advance_jobs(self, fraction: float) -> None:
        self.plan.advance(LOADING_SHARE + (1 - LOADING_SHARE) * fraction)

    def _end_phase(self, name: str) -> None:
        now = time.perf_counter()
        self.phases[name] = self.phases.get(name, 0.0) + now - self._clock
        self._clock = now
