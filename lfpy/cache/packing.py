"""Numbers, and constants as reconstruction left them, written as bytes."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lfpy.development.sharing import Sharing
from lfpy.kernel.terms import NO_ARGS, TYPE, App, Constant, Head, Lam, Pi, Term, bound

# A node starts with one of these, in its three low bits. Above them stands its name or its head.
_VARIABLE: Final = 0
_CONSTANT: Final = 1
_LAM: Final = 2
_PI: Final = 3
_APPLIED: Final = 4  # Added to the first two, if a count of arguments follows.
_TYPE: Final = 0  # Any other constant is one more than its number.


@final
class Numbering:
    """The numbers by which the cache names things. They last from one load to the next.

    A constant is known by its digest. An empty digest marks a number that is free.
    """

    def __init__(self, digests: list[bytes], names: list[str]) -> None:
        self.digests = digests
        self.names = names  # Of constants and binders.
        self.constants: list[Constant | None] = [None] * len(digests)  # Those of this load.
        self.by_place: list[int] = []
        self._numbers = {digest: at for at, digest in enumerate(digests)}
        self._free = [at for at, digest in enumerate(digests) if not digest]
        self._name_numbers = {name: at for at, name in enumerate(names)}

    def add(self, constant: Constant, digest: bytes) -> None:
        """The next constant of the signature."""
        number = self._numbers.get(digest)
        if number is not None and self.constants[number] is not None:
            self.add(constant, digest + b"'")  # One `%solve` can define the same thing twice.
            return
        if number is None and self._free:
            number = self._free.pop()
        if number is None:
            number = len(self.digests)
            self.digests.append(digest)
            self.constants.append(None)
        self.digests[number], self.constants[number] = digest, constant
        self._numbers[digest] = number
        self.by_place.append(number)

    def of_name(self, name: str) -> int:
        number = self._name_numbers.get(name)
        if number is None:
            number = self._name_numbers[name] = len(self.names)
            self.names.append(name)
        return number

    def free_the_absent(self) -> None:
        """Nothing that is kept may name a constant that this load lacks."""
        for at, constant in enumerate(self.constants):
            if constant is None:
                self.digests[at] = b""


@final
class Writer:
    """`is_whole` stays true unless a term is too large for the `fuel`, or holds a literal."""

    def __init__(self, numbering: Numbering, fuel: i64) -> None:
        self.numbering = numbering
        self.fuel = fuel
        self.is_whole = True
        self._bytes: list[int] = []

    def number(self, number: i64) -> None:
        """Seven bits to a byte, lowest first."""
        while number > 127:
            self._bytes.append(number & 127 | 128)
            number >>= 7
        self._bytes.append(number)

    def numbers(self, numbers: list[int]) -> None:
        self.number(len(numbers))
        for number in numbers:
            self.number(number)

    def term(self, term: Term) -> None:
        self.fuel -= 1
        if self.fuel < 0:
            self.is_whole = False
        elif isinstance(term, App):
            if not term.args:
                self.number(self._head(term.head))
                return
            self.number(self._head(term.head) | _APPLIED)
            self.number(len(term.args))
            for arg in term.args:
                self.term(arg)
        elif isinstance(term, Lam):
            self.number(self.numbering.of_name(term.name) << 3 | _LAM)
            self.term(term.body)
        else:
            assert isinstance(term, Pi)
            self.number(self.numbering.of_name(term.name) << 3 | _PI)
            self.term(term.domain)
            self.term(term.body)

    def _head(self, head: Head) -> i64:
        if head.loose:
            return (head.loose - 1) << 3 | _VARIABLE
        if isinstance(head, Constant) and head.place >= 0:
            number: i64 = self.numbering.by_place[head.place]
            return (number + 1) << 3 | _CONSTANT
        self.is_whole = self.is_whole and head is TYPE.head
        return _TYPE << 3 | _CONSTANT

    def written(self) -> bytes:
        return bytes(self._bytes)


@final
class Reader:
    """`is_whole` stays true unless it meets a constant that this load lacks."""

    def __init__(self, numbering: Numbering, sharing: Sharing, data: bytes, at: i64) -> None:
        self.numbering = numbering
        self.sharing = sharing
        self.is_whole = True
        self._data = data
        self._at = at

    def number(self) -> i64:
        number: i64 = 0
        width: i64 = 0
        while True:
            byte: i64 = self._data[self._at]
            self._at += 1
            number |= (byte & 127) << width
            if byte < 128:
                return number
            width += 7

    def numbers(self) -> list[int]:
        return [self.number() for _ in range(self.number())]

    def name(self) -> str:
        return self._name(self.number())

    def _name(self, number: i64) -> str:
        return self.numbering.names[number]

    def constant(self, number: i64) -> Constant:
        constant = self.numbering.constants[number]
        if constant is None:
            self.is_whole = False
            assert isinstance(TYPE.head, Constant)
            return TYPE.head
        return constant

    def term(self, is_leading: bool) -> Term:
        """It is shared just as `Sharing.whole` shares it."""
        code = self.number()
        form, rest = code & 3, code >> 3
        if form == _LAM:
            return self.sharing.function(self._name(rest), self.term(False))
        if form == _PI:
            domain, body = self.term(False), self.term(is_leading)
            if is_leading:
                return Pi(self._name(rest), domain, body)
            return self.sharing.product(self._name(rest), domain, body)
        head: Head
        if form == _VARIABLE:
            head = bound(rest)
        else:
            head = TYPE.head if rest == _TYPE else self.constant(rest - 1)
        if not code & _APPLIED:
            return self.sharing.application(head, NO_ARGS)
        args = [self.term(False) for _ in range(self.number())]
        return self.sharing.application(head, args)
