"""What Twelf does wrong at each of its holes."""

from __future__ import annotations

from typing import Final

from totality.holes import Hole

_FAULTS: Final = {
    Hole.BLOCKS: (
        "it uses the assumptions of a block as clauses, but never checks them as clauses,"
        " so one that loops or invents an output can prove anything"
    ),
    Hole.ORDER: "its own way to compare terms can find a term smaller than itself",
    Hole.LOCAL_CYCLE: (
        "it misses a cycle that a local assumption closes between two termination claims"
    ),
    Hole.LOCAL_REDUCTION: (
        "it relies on a `%reduces` without checking that the local assumptions obey it"
    ),
    Hole.SELF_JUSTIFIED: (
        "it lets a subgoal's own `%reduces` fact justify the assumption made inside that subgoal,"
        " which is circular"
    ),
    Hole.REDECLARED: (
        "it checks a local assumption only against the latest `%terminates` or `%reduces` of its"
        " family, though other claims rest on an earlier one"
    ),
    Hole.REPEATED_PATTERN: "of two call patterns for one family, it checks only the last",
    Hole.ALIAS_CLAUSE: (
        "it overlooks clauses that name their family through a type-level definition"
    ),
    Hole.LATE_CLAUSE: (
        "it lets a `%clause` join a family whose `%worlds` or termination is already checked,"
        " and does not check it"
    ),
    Hole.WAITING_EQUATION: (
        "it applies a `%reduces` to whatever search returns, though search can succeed with an"
        " equation left waiting that has no solution"
    ),
    Hole.MODE_REPLACED: "it does not check a family's callers again when its mode is replaced",
    Hole.THAWED: (
        "it keeps what was proved about a family after `%thaw`, though new clauses can make that"
        " false"
    ),
    Hole.LITERALS: (
        "it takes the type of a constraint domain to be empty, since literals are not declared"
    ),
}


def excuse(hole: Hole) -> str:
    return f"Twelf accepts this, by a rule that is not sound: {_FAULTS[hole]}"
