"""What a job read, as numbers.

A trace is a run of pairs. A pair is either two families, of which the job asked whether the first
is below the second, or a negative source and the family that it was asked about.
"""

from __future__ import annotations

from typing import Final

from lfpy.kernel.journal import ANY, Table
from lfpy.kernel.signature import Signature
from lfpy.kernel.terms import Constant
from lfpy.loader.memory import Reads

HISTORY: Final = -1  # The source that is every declaration so far.
CLAUSES: Final = -2
FIRST_TABLE: Final = -3  # The journal's tables count down from here.

WHOLE: Final = -1  # In place of a family: all of the source.
EMPTINESS: Final = -2


def source_of(place: object) -> int:
    if isinstance(place, Table):
        return FIRST_TABLE - place.number
    return CLAUSES if isinstance(place, Signature) else HISTORY


def subject_of(key: object) -> int:
    """A constant goes by its place in the signature. Any other key is widened to the whole."""
    if isinstance(key, Constant) and key.place >= 0:
        return key.place
    return EMPTINESS if key is ANY else WHOLE


def trace_of(reads: Reads) -> list[int]:
    trace: list[int] = []
    for place, key in reads:
        if isinstance(place, Constant):
            lower, upper = subject_of(place), subject_of(key)
            is_named = lower >= 0 and upper >= 0
            trace.append(lower if is_named else HISTORY)
            trace.append(upper if is_named else WHOLE)
        else:
            source = source_of(place)
            trace.append(source)
            trace.append(WHOLE if source == HISTORY else subject_of(key))
    return trace
