"""The rules of Twelf that are not sound, and that a check here mends. `lfpy.explain` words them.

Checks follow the sound rule. After a failure they are run again with holes open, only to learn
whether Twelf would accept the claim. No theorem depends on this list: the proof kernel decides.
"""

from __future__ import annotations

from enum import Enum, auto


class Hole(Enum):
    BLOCKS = auto()
    ORDER = auto()
    LOCAL_CYCLE = auto()
    LOCAL_REDUCTION = auto()
    SELF_JUSTIFIED = auto()
    REDECLARED = auto()
    REPEATED_PATTERN = auto()
    ALIAS_CLAUSE = auto()
    LATE_CLAUSE = auto()
    WAITING_EQUATION = auto()
    MODE_REPLACED = auto()
    THAWED = auto()
    LITERALS = auto()
