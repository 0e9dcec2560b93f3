"""Shares jobs out among forked processes, which start while the load goes on.

A worker reports only the jobs that passed without a word. Every other job is run again by the
parent, so the output does not depend on the number of workers.
"""

from __future__ import annotations

import marshal
import os
from collections.abc import Callable, Iterator
from contextlib import suppress

from lfpy.loader.jobs import Job
from lfpy.loader.session import Session
from lfpy.running.forks import end_fork, start_fork
from lfpy.syntax.diagnostics import Diagnostic

MAX_TICKETS = 250  # A ticket is one byte, so that reading one from a pipe is atomic.
WORKERS_TO_KEEP_UP = 2  # With the load, which each fork holds up.


class Batch:
    """`jobs` in runs. Each process takes a run's ticket from one queue, until that is empty."""

    def __init__(self, jobs: list[Job], weight: int) -> None:
        self.jobs = jobs
        self.weight = weight
        self.starts = [0]
        least = len(jobs) // MAX_TICKETS + 1
        for at in range(1, len(jobs)):
            # The jobs of one theorem work on the same clauses, and so are best kept together.
            size = at - self.starts[-1]
            if size >= least and (size >= 8 * least or jobs[at].families != jobs[at - 1].families):
                self.starts.append(at)
        self.queue, feed = os.pipe()
        os.write(feed, bytes(range(len(self.starts))))
        os.close(feed)
        self.starts.append(len(jobs))

    def taken(self, between: Callable[[int], None]) -> Iterator[Job]:
        """The jobs that this process gets. `between` is told where each run starts."""
        while ticket := os.read(self.queue, 1):
            between(self.starts[ticket[0]])
            yield from self.jobs[self.starts[ticket[0]] : self.starts[ticket[0] + 1]]


class Crew:
    """At most `size` workers at a time. A fork knows only the jobs that were made before it."""

    def __init__(self, session: Session, size: int, least_weight: int) -> None:
        self.session = session
        self.size = size
        self.least_weight = least_weight  # Of a batch. For less, a fork costs more than it saves.
        self.batches: list[Batch] = []
        self.workers: dict[int, tuple[int, Batch]] = {}  # By the pipe for its results.
        self._done: list[int] = []  # Processes that have answered, and are not yet waited for.
        self._deaths: list[Diagnostic] = []
        self._waiting: list[Job] = []
        self._weight = 0
        self._steps = 0  # How many steps' jobs have been taken up.

    def tend(self) -> None:
        """Hand the new jobs to idle workers, if they are enough."""
        self._gather(False)
        if len(self.workers) < self.size:
            self._take_up()
            # After a fork both sides copy the pages that they touch, so late ones must be few.
            least = max(self.least_weight, sum([batch.weight for batch in self.batches]) // 3)
            if self._waiting and self._weight >= least:
                self._staff(self._batch(), WORKERS_TO_KEEP_UP)

    def finish(self, advance: Callable[[float], None]) -> None:
        """Join in, and then gather the results. Jobs that did not pass are left pending."""
        self._take_up()
        if not self.batches and (self._weight < self.least_weight or len(self._waiting) < 2):
            return
        last = self._batch()

        def between(at: int) -> None:
            done = at / (len(last.jobs) + 1)
            advance(done)
            if last.weight * (1 - done) >= self.least_weight:
                self._gather(False)
                self._staff(last, 1)

        self.session.run_jobs(self._joined(last, between))
        self._gather(True)
        for death in self._deaths:
            self.session.add_file_step(death)

    def _joined(self, last: Batch, between: Callable[[int], None]) -> Iterator[Job]:
        yield from last.taken(between)
        for batch in reversed(self.batches):
            yield from batch.taken(lambda at: None)

    def close(self) -> None:
        for results, (process, _) in self.workers.items():
            end_fork(process, results)
        for process in self._done:
            with suppress(ChildProcessError):
                os.waitpid(process, 0)
        for batch in self.batches:
            os.close(batch.queue)
        self.workers, self._done, self.batches = {}, [], []

    def _take_up(self) -> None:
        jobs = self.session.pending_jobs(self._steps)
        self._steps = len(self.session.state.steps)
        self._waiting += jobs
        self._weight += sum([job.weight() for job in jobs])

    def _batch(self) -> Batch:
        self.batches.append(Batch(self._waiting, self._weight))
        self._waiting, self._weight = [], 0
        return self.batches[-1]

    def _staff(self, batch: Batch, most: int) -> None:
        """Add `most` workers, or as many as there is room for and as the system allows."""
        try:
            for _ in range(min(self.size - len(self.workers), most)):
                process, results = start_fork(lambda poll: self._work(batch, poll))
                self.workers[results] = (process, batch)
        except OSError:
            self.size = len(self.workers)

    def _work(self, batch: Batch, stop_if_orphaned: Callable[[], None]) -> bytes:
        state = self.session.state
        state.options.limits.poll, state.facts.wants_hints = stop_if_orphaned, False
        # Those that the parent had run before the fork are reported too, which does no harm.
        self.session.run_jobs(batch.taken(lambda at: None), False)
        passed = [
            (at, job.seconds, result, job.summary)
            for at, job in enumerate(batch.jobs)
            if (result := job.result()) is not None
        ]
        return marshal.dumps(passed, 2)

    def _gather(self, waits: bool) -> None:
        """Take the results of the workers that have ended, or of all."""
        for results in list(self.workers):
            os.set_blocking(results, waits)
            try:
                data = os.read(results, 1)
            except BlockingIOError:
                continue
            os.set_blocking(results, True)
            with open(results, "rb", closefd=False) as pipe:
                data += pipe.read()
            process, batch = self.workers.pop(results)
            os.close(results)
            try:
                passed = marshal.loads(data)
            except (EOFError, ValueError):
                self._note_death(process, batch)
                continue
            self._done.append(process)
            for at, spent, result, summary in passed:
                job = batch.jobs[at]
                if job.diagnostics is None:
                    job.adopt(result, self.session.state.facts)
                    job.seconds, job.summary = spent, summary

    def _note_death(self, process: int, batch: Batch) -> None:
        status = 1
        with suppress(ChildProcessError):  # The caller of lfpy may ignore SIGCHLD.
            status = os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
        cause = f"of signal {-status}" if status < 0 else f"with status {status}"
        lost = next((job for job in batch.jobs if job.diagnostics is None), batch.jobs[0])
        diagnostic = Diagnostic("internal", f"a worker process died {cause}", lost.span)
        diagnostic.help.append("if memory ran out, `--jobs 1` needs less")
        self._deaths.append(diagnostic)
        self.size = 0
