"""A number for a term, the same for all that differ only in the names of their unknowns.

Two terms may get one number by chance. That can hide a proof, or give one that is then refused.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import TYPE, App, Head, Lam, Pi, Term, family_of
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
        self.assumed = 0  # How many of them are in the context of the last `sequent`.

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

    def sequent(self, type: Term, context: Context | None) -> i64:
        """As `judgment`, but the order of assumptions does not count, nor how often one is made."""
        self.start()
        self.assumed = 0
        if context is None:
            return self.of(type)
        names: list[int] = []  # For each binder, a number that its place does not change.
        assumed: list[int] = []
        total: i64 = 0
        for entry in context.entries():
            key = self._within(entry.type, names, 0)
            repeats: i64 = assumed.count(key)
            names.append(mixed(key, repeats + 3))
            if repeats == 0 or family_of(entry.type).type is TYPE:
                total = (total + mixed(mixed(key, repeats), 5)) % _MODULUS
            assumed.append(key)
        self.assumed = len(self.unknowns)
        return mixed(self._within(type, names, 0), total)

    def _within(self, term: Term, names: list[int], depth: i64) -> i64:
        if term.loose <= depth:
            return self.of(term)
        self.budget.step()
        term = follow(term)
        if isinstance(term, App):
            head = term.head
            key: i64 = self._number(head) if isinstance(head, Unknown) else head_key(head)
            if head.loose > depth:
                key = names[len(names) - head.loose + depth]
            for arg in term.args:
                key = mixed(key, self._within(arg, names, depth))
            return key
        if isinstance(term, Lam):
            return mixed(self._within(term.body, names, depth + 1), 1)
        assert isinstance(term, Pi)
        domain = mixed(self._within(term.domain, names, depth), 2)
        return mixed(domain, self._within(term.body, names, depth + 1))

    def _number(self, unknown: Head) -> i64:
        number: i64 = 7
        for other in self.unknowns:
            if other is unknown:
                return number
            number += 1
        self.unknowns.append(unknown)
        return number
