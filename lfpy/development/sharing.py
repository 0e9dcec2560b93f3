"""One object for equal terms. Most parts of a declaration's type stand in many others too."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lfpy.kernel.terms import App, Bound, Constant, Head, Lam, Pi, Term

_HASH_MASK: Final = (1 << 40) - 1
_FIRST_SLOTS: Final = 256


@final
class Sharing:
    """The parts of a term in `_slots` are shared too, so a term is known by their identities.

    The table is probed in a line, as a dictionary would need a key for each term.
    """

    def __init__(self) -> None:
        self._slots: list[Term | None] = [None] * _FIRST_SLOTS
        self._count: i64 = 0
        self._names: dict[str, str] = {}
        self.fuel: i64 = 0  # How many more nodes may be looked at: a term can be a vast tree.

    def clear(self) -> None:
        self._slots, self._count, self._names = [None] * _FIRST_SLOTS, 0, {}

    def name(self, name: str) -> str:
        return self._names.setdefault(name, name)

    def whole(self, term: Term) -> Term:
        """A term equal to `term`. Its leading binders seldom occur twice, and are not entered."""
        if isinstance(term, Pi) and self.fuel > 0:
            return Pi(self.name(term.name), self._part(term.domain), self.whole(term.body))
        return self._part(term)

    def _part(self, term: Term) -> Term:
        self.fuel -= 1
        if self.fuel < 0:
            return term
        if isinstance(term, App):
            return self.application(term.head, [self._part(arg) for arg in term.args])
        if isinstance(term, Lam):
            return self.function(self.name(term.name), self._part(term.body))
        assert isinstance(term, Pi)
        return self.product(self.name(term.name), self._part(term.domain), self._part(term.body))

    def application(self, head: Head, args: list[Term]) -> Term:
        if not args:
            if isinstance(head, Bound):
                return head.atom
            if isinstance(head, Constant):
                return head.atom
        at = self._first_slot(_application_hash(head, args))
        while (known := self._slots[at]) is not None:
            if isinstance(known, App) and known.head is head and _are_same(known.args, args):
                return known
            at = self._next_slot(at)
        return self._enter(at, App(head, args))

    def function(self, name: str, body: Term) -> Term:
        at = self._first_slot(_mixed(_mixed(0, name), body))
        while (known := self._slots[at]) is not None:
            if isinstance(known, Lam) and known.body is body and known.name is name:
                return known
            at = self._next_slot(at)
        return self._enter(at, Lam(name, body))

    def product(self, name: str, domain: Term, body: Term) -> Term:
        at = self._first_slot(_mixed(_mixed(_mixed(0, name), domain), body))
        while (known := self._slots[at]) is not None:
            if isinstance(known, Pi) and known.body is body:  # noqa: SIM102
                if known.domain is domain and known.name is name:
                    return known
            at = self._next_slot(at)
        return self._enter(at, Pi(name, domain, body))

    def _first_slot(self, hash: i64) -> i64:
        size: i64 = len(self._slots)
        return ((hash * 1_000_003) >> 20) & (size - 1)

    def _next_slot(self, at: i64) -> i64:
        size: i64 = len(self._slots)
        return (at + 1) & (size - 1)

    def _enter(self, at: i64, term: Term) -> Term:
        self._slots[at] = term
        self._count += 1
        if 2 * self._count > len(self._slots):
            old = self._slots
            self._slots = [None] * (2 * len(old))
            for known in old:
                if known is not None:
                    at = self._first_slot(_hash(known))
                    while self._slots[at] is not None:
                        at = self._next_slot(at)
                    self._slots[at] = known
        return term


def _mixed(hash: i64, part: object) -> i64:
    address: i64 = id(part)
    return (hash * 1_000_003 + (address >> 4)) & _HASH_MASK


def _application_hash(head: Head, args: list[Term]) -> i64:
    hash = _mixed(0, head)
    for arg in args:
        hash = _mixed(hash, arg)
    return hash


def _hash(term: Term) -> i64:
    if isinstance(term, App):
        return _application_hash(term.head, term.args)
    if isinstance(term, Lam):
        return _mixed(_mixed(0, term.name), term.body)
    assert isinstance(term, Pi)
    return _mixed(_mixed(_mixed(0, term.name), term.domain), term.body)


def _are_same(ours: list[Term], theirs: list[Term]) -> bool:
    if len(ours) != len(theirs):
        return False
    for at in range(len(ours)):
        if ours[at] is not theirs[at]:
            return False
    return True
