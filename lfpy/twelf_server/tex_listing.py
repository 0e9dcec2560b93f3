"""`Print.TeX`: printed declarations in the macros of Twelf's `twelf.sty` and `code.sty`."""

from __future__ import annotations

import re

from lfpy.development.contents import Block, BlockUnion
from lfpy.kernel.terms import Constant
from lfpy.syntax.scope import Scope

START, END = r"\begin{bigcode}", r"\end{bigcode}"
_TOKEN = re.compile(r'"[^"]*"|[{}\[\]]|\.\.\.|[^\s:.(){}\[\]]+(?:\.[^\s:.(){}\[\]]+)*')
_MARKS = {
    "{": r"$\Pi$",
    "[": r"$\lambda$",
    "}": ".",
    "]": ".",
    "type": r"{\Type}",
    "->": r"$\rightarrow$",
    "<-": r"$\leftarrow$",
    "...": r"$\ldots$",
    "%%": "%%",
    "=": "=",
}
_BLOCK_WORDS = ("%block", "some", "block", "|")
# The environment takes the other characters as they are. `^^` is read before it can act.
_ESCAPES = str.maketrans({**{mark: f"\\{mark}" for mark in "\\$#_{}"}, "^": r"\^{\ }"})


def in_tex(text: str, scope: Scope, declared: Constant | None) -> str:
    """`text` declares the constant `declared`, or a block. Its line breaks are kept."""

    def marked(token: re.Match[str]) -> str:
        word = token[0]
        if declared is not None and token.start() == 0:
            return _name(word, declared)
        if declared is None and word in _BLOCK_WORDS:
            return word
        if word.startswith("%") and word != "%%":
            return f"\\Const{{{word.translate(_ESCAPES)}}}"  # It is shadowed.
        return _MARKS.get(word) or _name(word, scope.lookup(word))

    return _TOKEN.sub(marked, text)


def _name(word: str, meaning: object) -> str:
    if isinstance(meaning, Constant):
        macro = "Const" if meaning.definition is None else "Def"
        return f"\\{macro}{{{word.translate(_ESCAPES)}}}"
    if isinstance(meaning, Block | BlockUnion):
        return f"\\Const{{{word.translate(_ESCAPES)}}}"
    stem = word.rstrip("0123456789") or word
    digits = word[len(stem) :]
    number = digits and (f"$_{digits}$" if len(digits) == 1 else f"$_{{{digits}}}$")
    return f"\\BVar{{{stem.translate(_ESCAPES)}{number}}}"
