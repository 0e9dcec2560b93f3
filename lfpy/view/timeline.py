"""Seeing a development at an earlier position. Nothing may be declared meanwhile."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from lfpy.kernel.terms import Constant
from lfpy.loader.state import State, Step


@contextmanager
def seen_at(state: State, position: int) -> Iterator[None]:
    journal = state.development.journal
    before = journal.position
    journal.seek(position)
    try:
        yield
    finally:
        journal.seek(before)


def in_turn(state: State, steps: Iterable[Step]) -> Iterator[Step]:
    """Each of `steps`, with the development as it stood before it. Use it only in a `for`."""
    journal = state.development.journal
    with seen_at(state, journal.position):
        for step in steps:
            journal.seek(step.position)
            yield step


def added_by(state: State, step: Step) -> list[Constant]:
    """The constants that `step` put into the signature, a constraint domain's too."""
    constants = state.development.signature.constants
    with seen_at(state, step.position):
        count = len(constants)
        with seen_at(state, step.end):
            return constants[count:]
