"""A number for a term, the same for all that differ only in the names of their unknowns.

Two terms may get one number by chance. That can hide a proof, or give one that is then refused.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import App, Head, Lam, Pi, Term
from lfpy.unify.unknowns import Context, Unknown, follow

_MODULUS: Final = 4_398_046_511_093  # A prime so small that no product below overflows.
_FACTOR: Final = 1_000_003


def mixed(key: i64, more: i64) -> i64:
    return ((key ^ (key >> 19)) * _FACTOR + more) % _MODULUS


def head_key(head: Head) -> i64:
    return hash(head) % _MODULUS


@final
class Keys:
    """`unknowns` are those that it has met since the last `start`."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.unknowns: list[Head] = []

    def start(self) -> None:
        if self.unknowns:
            self.unknowns = []

    def of(self, term: Term) -> i64:
        self.budget.step()
        term = follow(term)
        if isinstance(term, App):
            head = term.head
            key = self._number(head) if isinstance(head, Unknown) else head_key(head)
            for arg in term.args:
                key = mixed(key, self.of(arg))
            return key
        if isinstance(term, Lam):
            return mixed(self.of(term.body), 1)
        assert isinstance(term, Pi)
        return mixed(mixed(self.of(term.domain), 2), self.of(term.body))

    def judgment(self, type: Term, context: Context | None) -> i64:
        self.start()
        key = self.of(type)
        while context is not None:
            key = mixed(key, self.of(context.type))
            context = context.outer
        return key

    def _number(self, unknown: Head) -> i64:
        number: i64 = 7
        for other in self.unknowns:
            if other is unknown:
                return number
            number += 1
        self.unknowns.append(unknown)
        return number
