"""The places where Twelf is unsound. Each value says what Twelf does and why that is wrong.

Checks follow the sound rule. After a failure they are run again with holes open, only to learn
whether Twelf would accept the claim.
"""

from __future__ import annotations

from typing import Final

BLOCKS: Final = (
    "it uses the assumptions of a block as clauses, but never checks them as clauses,"
    " so one that loops or invents an output can prove anything"
)
LOCAL_CYCLE: Final = (
    "it misses a cycle that a local assumption closes between two termination claims"
)
LOCAL_REDUCTION: Final = (
    "it relies on a `%reduces` without checking that the local assumptions obey it"
)
SELF_JUSTIFIED: Final = (
    "it lets a subgoal's own `%reduces` fact justify the assumption made inside that subgoal,"
    " which is circular"
)
NO_VALUE: Final = (
    "it never asks for the value of a variable that only an assumption or a type mentions,"
    " though no such value need exist"
)
MODE_REPLACED: Final = "it does not check a family's callers again when its mode is replaced"
THAWED: Final = (
    "it keeps what was proved about a family after `%thaw`, though new clauses can make that false"
)
FUNCTION_INSTANCE: Final = (
    "it lets any term stand for the bound variable of a function, so that a function can count"
    " as smaller than itself"
)
DEFINED_FACT: Final = (
    "it takes a defined constant in a `%reduces` fact for a constructor, and so finds a true"
    " fact absurd"
)
INJECTIVE_VARIABLE: Final = "it concludes `A = B` from `F A = F B`, though `F` may ignore them"
SIMULTANEOUS_FACT: Final = (
    "from `[C D] < [A B]` it concludes whichever of `C < A` and `D < B` suits it,"
    " though only one need hold"
)
EMPTY_FACT: Final = "it finds the true fact `{} = {}` absurd, and anything follows from that"
FUNCTION_FACT: Final = "for a function `G` it reads `G <= F` as `G < F`, though they may be equal"
ALIAS_CLAUSE: Final = "it overlooks clauses that name their family through a type-level definition"
KNOWN_OUTPUT: Final = (
    "it lets a variable that already has a value match any output of a subgoal,"
    " though the subgoal may return something else"
)
LITERALS: Final = (
    "it takes the type of a constraint domain to be empty, since literals are not declared"
)
UNIQUE_OUTPUTS: Final = "it applies `%unique` to outputs that the proof has yet to build"
UNIQUE_WORLD: Final = "it uses a `%unique` in a world with more assumptions than it was proved for"
UNIQUE_CONTEXT: Final = (
    "it takes a premise's output for unique even if the assumptions made for that premise are not"
)
ABSENT_VARIABLE: Final = (
    "it rules out a case because of a variable that need not have a value there, such as a `some`"
    " variable that no assumption determines"
)
REDECLARED: Final = (
    "it checks a local assumption only against the latest `%terminates` or `%reduces` of its"
    " family, though other claims rest on an earlier one"
)
INSTANCE_FACT: Final = (
    "it lets any term stand for a bound variable when it proves a `%reduces`, but only a"
    " parameter when it uses one"
)
LATE_CLAUSE: Final = (
    "it lets a `%clause` join a family whose termination is already proved, and does not check it"
)

ALL: Final = [
    BLOCKS,
    LOCAL_CYCLE,
    LOCAL_REDUCTION,
    SELF_JUSTIFIED,
    NO_VALUE,
    MODE_REPLACED,
    THAWED,
    FUNCTION_INSTANCE,
    DEFINED_FACT,
    INJECTIVE_VARIABLE,
    SIMULTANEOUS_FACT,
    EMPTY_FACT,
    FUNCTION_FACT,
    ALIAS_CLAUSE,
    KNOWN_OUTPUT,
    LITERALS,
    UNIQUE_OUTPUTS,
    UNIQUE_WORLD,
    UNIQUE_CONTEXT,
    ABSENT_VARIABLE,
    REDECLARED,
    INSTANCE_FACT,
    LATE_CLAUSE,
]
