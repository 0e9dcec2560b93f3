"""Runs work on the largest stack to be had, and limits the depth of terms to what that holds."""

from __future__ import annotations

import _thread
import sys
import time
from collections.abc import Callable
from typing import TypeVar

from lfpy.kernel.budget import DEPTH, MAX_DEPTH

Result = TypeVar("Result")

MIB = 1024 * 1024
SIZES = [size * MIB for size in (512, 255, 128, 64, 32, 16)]  # Windows refuses 256 MiB or more.
BYTES_PER_CALL = 256

_deep_threads: set[int] = set()
_starting = _thread.allocate_lock()
# Terms outlive a call, so every later stack must be as large as the first. 0 stands for no thread.
_chosen: int | None = None


def run_deep(work: Callable[[], Result], interrupt: Callable[[], None] | None = None) -> Result:
    """Call `work` in a thread with a large stack, unless this is one already or none is to be had.

    On Ctrl-C, `interrupt` must make `work` end soon; it is waited for before that is raised.
    """
    if _thread.get_ident() in _deep_threads:
        return work()
    waiting = [work]  # The thread outlives its answer by a moment, and must hold nothing then.
    results: list[Result] = []
    errors: list[BaseException] = []
    done = _thread.allocate_lock()

    def run(size: int) -> None:
        _deep_threads.add(_thread.get_ident())
        try:
            _fit_limits(size)
            _allow_calls_through_c(size // BYTES_PER_CALL)
            results.append(waiting.pop()())
        except BaseException as error:  # It is raised again in the caller's thread.
            errors.append(error)
        finally:
            _deep_threads.discard(_thread.get_ident())
            done.release()

    done.acquire()
    if not _start(run):
        _fit_limits(_own_size())
        return work()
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


def _start(run: Callable[[int], None]) -> bool:
    """Start `run` with the size of its stack. False if this process does without threads."""
    global _chosen
    with _starting:
        if _chosen is None:
            # The stack leaves most of a bounded address space to the heap.
            room = _system_limit("RLIMIT_AS", 4 * SIZES[0]) // 4
            _chosen = next((size for size in SIZES if size <= room and _started(run, size)), 0)
        elif _chosen and not _started(run, _chosen):
            time.sleep(0.1)  # The thread of the last call may still hold its stack.
            if not _started(run, _chosen):
                raise MemoryError("no room for the checker's stack")
        return _chosen > 0


def _started(run: Callable[[int], None], size: int) -> bool:
    try:
        before = _thread.stack_size(size)
        try:
            _thread.start_new_thread(run, (size,))
        finally:
            _thread.stack_size(before)
    except (RuntimeError, ValueError, MemoryError):
        return False
    return True


def _own_size() -> int:
    """What the caller's stack may be taken to hold."""
    if sys.platform == "emscripten":
        return 4 * MIB  # The code is interpreted there, and few of its calls use the stack at all.
    return min(_system_limit("RLIMIT_STACK", 2 * MIB), 8 * MIB) * 3 // 4


def _system_limit(name: str, otherwise: int) -> int:
    try:
        import resource
    except ImportError:
        return otherwise
    limit: int = resource.getrlimit(getattr(resource, name))[0]
    return otherwise if limit == resource.RLIM_INFINITY else limit


def _fit_limits(size: int) -> None:
    DEPTH.limit = MAX_DEPTH * size // SIZES[0]
    sys.setrecursionlimit(max(sys.getrecursionlimit(), size // BYTES_PER_CALL))


def _allow_calls_through_c(calls: int) -> None:
    """Python 3.12 and 3.13 give each thread a fixed allowance of these, whatever its stack.

    They offer no way to set it but `Py_LeaveRecursiveCall`, which adds one. So the counter is
    found as the one field of the thread's state that this call raises.
    """
    if sys.implementation.name != "cpython" or sys.version_info[:2] not in ((3, 12), (3, 13)):
        return
    try:
        import ctypes
    except ImportError:
        return
    api = ctypes.pythonapi
    state = ctypes.PYFUNCTYPE(ctypes.c_void_p)(("PyThreadState_Get", api))()
    add_one = ctypes.PYFUNCTYPE(None)(("Py_LeaveRecursiveCall", api))
    fields = (ctypes.c_int * 24).from_address(state)
    before = fields[:]
    add_one()
    raised = [at for at, value in enumerate(fields[:]) if value == before[at] + 1]
    if len(raised) == 1:
        fields[raised[0]] = calls
