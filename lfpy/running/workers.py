"""Shares jobs out among forked processes.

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

MAX_BATCHES = 250  # A batch's number is one byte, so that reading one from a pipe is atomic.


class Pool:
    """`jobs` in batches, which each process takes from one queue until it is empty."""

    def __init__(self, session: Session, jobs: list[Job]) -> None:
        self.session = session
        self.jobs = jobs
        self.size = len(jobs) // MAX_BATCHES + 1
        self.workers: dict[int, int] = {}  # By process, the pipe for its results.
        self.queue, feed = os.pipe()
        os.write(feed, bytes(range(MAX_BATCHES)))
        os.close(feed)

    def start(self, count: int) -> None:
        """Add `count` workers, or as many as the system allows."""
        with suppress(OSError):
            for _ in range(count):
                process, results = start_fork(self._work)
                self.workers[process] = results

    def _taken(self, numbers: list[int], advance: Callable[[float], None]) -> Iterator[Job]:
        """The jobs that this process gets from the queue. It adds their `numbers`."""
        while ticket := os.read(self.queue, 1):
            start = ticket[0] * self.size
            advance(min(start / len(self.jobs), 1))
            for at in range(start, min(start + self.size, len(self.jobs))):
                numbers.append(at)
                yield self.jobs[at]

    def _work(self, stop_if_orphaned: Callable[[], None]) -> bytes:
        self.session.state.options.limits.poll = stop_if_orphaned
        numbers: list[int] = []
        self.session.run_jobs(self._taken(numbers, lambda _: None))
        passed = [
            (at, job.seconds, result, job.trace)
            for at in numbers
            if (result := (job := self.jobs[at]).result()) is not None
        ]
        return marshal.dumps(passed)

    def finish(self, advance: Callable[[float], None]) -> None:
        """Join in, and then gather the results. Jobs that did not pass are left pending."""
        journal = self.session.state.development.journal
        end = journal.position
        try:
            self.session.run_jobs(self._taken([], advance))
            for process in list(self.workers):
                self._gather(process, end)
            journal.seek(end)
        finally:
            os.close(self.queue)
            for process, results in self.workers.items():
                end_fork(process, results)

    def _gather(self, process: int, end: int) -> None:
        with open(self.workers.pop(process), "rb") as pipe:
            data = pipe.read()
        try:
            passed = marshal.loads(data)
        except (EOFError, ValueError):
            passed = None
        try:
            status = os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
        except ChildProcessError:  # The caller of lfpy ignores SIGCHLD, so there is no status.
            status = 1 if passed is None else 0
        state = self.session.state
        if status == 0:
            for at, seconds, result, trace in passed:
                job = self.jobs[at]
                if result:
                    state.development.journal.seek(job.position)
                job.adopt(result, state.facts)
                job.seconds, job.trace = seconds, trace
            return
        state.development.journal.seek(end)
        cause = f"of signal {-status}" if status < 0 else f"with status {status}"
        lost = next((job for job in self.jobs if job.diagnostics is None), self.jobs[0])
        diagnostic = Diagnostic("internal", f"a worker process died {cause}", lost.span)
        diagnostic.help.append("if memory ran out, `--jobs 1` needs less")
        self.session.add_file_step(diagnostic)
