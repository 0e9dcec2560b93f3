import itertools
import os
import time

import pytest
from prove_samples import NAT, unproved

from lfpy.kernel.budget import CancelledError
from lfpy.running.completing.racing import first_of
from lfpy.running.completing.watch import Watch

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="no race without fork"),
    pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning"),
]


@pytest.fixture(autouse=True)
def forks(monkeypatch):
    """The processes that were started. Each must have been reaped by the end of the test."""
    started = []

    def fork(fork=os.fork):
        started.append(fork())
        return started[-1]

    monkeypatch.setattr(os, "fork", fork)
    yield started
    for process in started:
        with pytest.raises(ChildProcessError):
            os.waitpid(process, os.WNOHANG)


def never_ends():
    time.sleep(3600)


@pytest.mark.parametrize("jobs", [2, 3, 8])
def test_the_earliest_success_wins(jobs):
    for answers in itertools.product([False, True], repeat=3):
        attempts = [lambda answer=answer: answer for answer in answers]
        assert first_of(Watch(), jobs, attempts) == (answers.index(True) if any(answers) else -1)


def test_only_the_first_attempt_runs_here_and_no_fork_is_waited_for_needlessly(forks):
    here = os.getpid()
    attempts = [lambda: os.getpid() != here, lambda: os.getpid() != here, never_ends]
    assert (first_of(Watch(), 4, attempts), len(forks)) == (1, 2)


def test_the_attempt_of_a_dead_fork_runs_here():
    here = os.getpid()
    assert first_of(Watch(), 2, [lambda: False, lambda: os.getpid() == here or os._exit(3)]) == 1


def test_so_does_one_that_cannot_be_forked(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert first_of(Watch(), 2, [lambda: False, lambda: True]) == 1


def test_the_time_limit_ends_the_wait():
    watch = Watch()
    with pytest.raises(CancelledError), watch.until(0):
        first_of(watch, 2, [lambda: False, never_ends])


def test_a_fork_draws_no_progress():
    watch, drawn = Watch(), []
    watch.show = lambda: drawn.append(True)
    assert first_of(watch, 2, [lambda: False, lambda: watch.poll() is None and not drawn]) == 1


@pytest.mark.parametrize(("jobs", "is_raced"), [("1", False), ("2", True)])
def test_the_search_gets_a_race_only_with_several_jobs(prove, script, jobs, is_raced):
    seen = []
    script["f"] = [lambda search: seen.append(search.first_of is not None)]
    prove(NAT + unproved("f"), "--jobs", jobs)
    assert seen == [is_raced]
