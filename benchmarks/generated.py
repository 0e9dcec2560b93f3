"""Writes the benchmark's own sources under the folder that it is given."""

from __future__ import annotations

import sys
from pathlib import Path
from random import Random

from constraint_programs import programs

_LOGIC = """\
word : type.  zero : word.  one : word.  add : word -> word -> word.  load : word -> word.
o : type.  and : o -> o -> o.  imp : o -> o -> o.  all : (word -> o) -> o.
eq : word -> word -> o.  safe : word -> o.
pf : o -> type.
refl : {X:word} pf (eq X X).
safe-i : {X:word} {Y:word} pf (eq X Y) -> pf (safe Y).
and-i : {A:o} {B:o} pf A -> pf B -> pf (and A B).
and-l : {A:o} {B:o} pf (and A B) -> pf A.
and-r : {A:o} {B:o} pf (and A B) -> pf B.
imp-i : {A:o} {B:o} (pf A -> pf B) -> pf (imp A B).
imp-e : {A:o} {B:o} pf (imp A B) -> pf A -> pf B.
all-i : {A:word -> o} ({x:word} pf (A x)) -> pf (all A).
"""
_DEPTH = 9


class _Certifier:
    """Random proofs, each with the formula that it proves."""

    def __init__(self) -> None:
        self.random = Random(0)

    def word(self, registers: list[str], depth: int) -> str:
        choice = self.random.random()
        if depth == 0 or choice < 0.4:
            return self.random.choice([*registers, "zero", "one"])
        if choice < 0.7:
            return f"(load {self.word(registers, depth - 1)})"
        return f"(add {self.word(registers, depth - 1)} {self.word(registers, depth - 1)})"

    def leaf(self, registers: list[str], facts: list[tuple[str, str]]) -> tuple[str, str]:
        if facts and self.random.random() < 0.4:
            return self.random.choice(facts)
        word = self.word(registers, 3)
        return f"(safe-i {word} {word} (refl {word}))", f"(safe {word})"

    def proof(
        self, registers: list[str], facts: list[tuple[str, str]], depth: int
    ) -> tuple[str, str]:
        if depth == 0:
            return self.leaf(registers, facts)
        choice = self.random.random()
        if choice < 0.1:
            name = f"r{len(registers)}"
            body, a = self.proof([*registers, name], facts, depth - 1)
            return f"(all-i ([{name}:word] {a}) ([{name}:word] {body}))", f"(all [{name}:word] {a})"
        first, a = self.proof(registers, facts, depth - 1)
        if choice < 0.4:
            name = f"h{len(facts)}"
            body, b = self.proof(registers, [*facts, (name, a)], depth - 1)
            return f"(imp-e {a} {b}\n(imp-i {a} {b} [{name}:pf {a}] {body})\n{first})", b
        second, b = self.proof(registers, facts, depth - 1)
        both = f"(and-i {a} {b}\n{first}\n{second})"
        if choice < 0.7:
            return both, f"(and {a} {b})"
        return (f"(and-l {a} {b} {both})", a) if choice < 0.85 else (f"(and-r {a} {b} {both})", b)


def certificates(size: int) -> str:
    """About `size` characters of large definitions, with every argument written out."""
    certifier, parts = _Certifier(), [_LOGIC]
    while sum(map(len, parts)) < size:
        proof, formula = certifier.proof([], [], _DEPTH)
        parts.append(f"block{len(parts)} : pf {formula} =\n{proof}.\n")
    return "".join(parts)


def chain(count: int) -> str:
    """Theorems of which each calls the one before."""
    lines = ["nat : type. z : nat. s : nat -> nat."]
    for at in range(count):
        call = f" <- t{at - 1} B C" if at else ""
        lines.append(
            f"t{at} : nat -> nat -> type. %mode t{at} +A -B. - : t{at} z z."
            f" - : t{at} (s A) {'C' if at else 'B'} <- t{at} A B{call}."
            f" %worlds () (t{at} _ _). %total A (t{at} A _)."
        )
    return "\n".join(lines) + "\n"


def main() -> None:
    folders = {
        "generated": {"certificates": certificates(4_000_000), **programs()},
        "chains": {str(count): chain(count) for count in (1_000, 10_000)},
    }
    for name, texts in folders.items():
        folder = Path(sys.argv[1], name)
        folder.mkdir()
        for stem, text in texts.items():
            (folder / f"{stem}.elf").write_text(text, "utf-8")


if __name__ == "__main__":
    main()
