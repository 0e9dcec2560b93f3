"""Runs work on a stack that is deep enough for the deepest term that the limits allow."""

from __future__ import annotations

import _thread
import sys
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

STACK_BYTES = 512 * 1024 * 1024
RECURSION_LIMIT = 2_000_000

_deep_threads: set[int] = set()
_starting = _thread.allocate_lock()


def run_deep(work: Callable[[], Result], interrupt: Callable[[], None] | None = None) -> Result:
    """Call `work` in a thread with a large stack, unless this is one already.

    On Ctrl-C, `interrupt` must make `work` end soon; it is waited for before that is raised.
    """
    if _thread.get_ident() in _deep_threads:
        return work()
    waiting = [work]  # The thread outlives its answer by a moment, and must hold nothing then.
    results: list[Result] = []
    errors: list[BaseException] = []
    done = _thread.allocate_lock()

    def run() -> None:
        _deep_threads.add(_thread.get_ident())
        try:
            results.append(waiting.pop()())
        except BaseException as error:  # It is raised again in the caller's thread.
            errors.append(error)
        finally:
            _deep_threads.discard(_thread.get_ident())
            done.release()

    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    done.acquire()
    with _starting:
        before = _thread.stack_size(STACK_BYTES)
        try:
            _thread.start_new_thread(run, ())
        except RuntimeError:
            raise MemoryError("no room for the checker's stack") from None
        finally:
            _thread.stack_size(before)
    try:
        # A signal that reaches the other thread would not end a wait without a timeout.
        while not done.acquire(timeout=0.1):
            pass
    except BaseException:  # Ctrl-C, or whatever another signal handler raises.
        if interrupt is not None:
            interrupt()
            while not (results or errors):
                done.acquire(timeout=0.1)
        raise
    if errors:
        raise errors.pop()
    return results.pop()
