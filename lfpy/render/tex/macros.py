"""The macro of each constant, and the text of names."""

from __future__ import annotations

import re
import unicodedata

from lfpy.development.contents import Development
from lfpy.kernel.substitution import expose
from lfpy.kernel.terms import Constant, Pi, is_family
from lfpy.render.tex.characters import escape, width

MAX_PARAMETERS = 9  # TeX's own limit.
MAX_NAME = 200
_PIECE = 40  # A line may break in a name that is wider.
_SPELLINGS = {"'": "Prime", "*": "Star", "+": "Plus", "=": "Eq", "<": "Lt", ">": "Gt", "@": "At"}
_NUMBERED = re.compile(r"(\D{1,20}?)([0-9]{0,6})('{0,4})")


def styled(style: str, name: str) -> str:
    """`name` as text for math mode, in the font of the macro `style`."""
    pieces = [""]
    for character in name if len(name) <= MAX_NAME else f"{name[:MAX_NAME]}...":
        if width(pieces[-1]) >= _PIECE:
            pieces.append("")
        pieces[-1] += character
    return r"\allowbreak".join(f"\\{style}{{{escape(piece)}}}" for piece in pieces)


def variable_text(name: str) -> str:
    """`E1'` gets a subscript and a prime."""
    parts = _NUMBERED.fullmatch(name)
    if parts is None:
        return styled("lfvar", name)
    stem, number, primes = parts.groups()
    return styled("lfvar", stem) + primes + (f"_{{{number}}}" if number else "")


def _spelled(name: str) -> str:
    """In letters, which are all that a macro's name may have. Separators start a new word."""
    words = re.findall(r"[A-Za-z]+|[^-/_.]", name[:MAX_NAME]) or list(name[:MAX_NAME])
    return "".join(map(_word, words))[:60] or "Unnamed"


def _word(word: str) -> str:
    if word.isascii() and word.isalpha():
        return word[0].upper() + word[1:]
    described = unicodedata.name(word, "").split(" WITH ")[0]
    described = re.sub(r".*(LETTER|DIGIT) | SIGN|-.*", "", described)
    return _SPELLINGS.get(word) or re.sub(r"[^A-Za-z]", "", described.title())


def _letters(number: int) -> str:
    """A to Z for 1 to 26, then AA."""
    return _letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""


def explicit_arity(constant: Constant) -> int:
    count, type = 0, expose(constant.type)
    while isinstance(type, Pi):
        count, type = count + 1, expose(type.body)
    return count - constant.implicit


class Macros:
    """Names are given in the order of the signature, so they do not depend on what is printed."""

    def __init__(self, development: Development) -> None:
        self._development = development
        self._stems: dict[Constant, str] = {}
        self._taken: dict[str, int] = {}  # With how many constants wanted each.
        self._used: set[Constant] = set()
        self._labelled: set[Constant] = set()
        for constant in development.signature.constants:
            self._stem(constant)

    def _stem(self, constant: Constant) -> str:
        if constant not in self._stems:
            stem = wanted = _spelled(constant.name)
            while stem in self._taken:
                self._taken[wanted] += 1
                stem = wanted + _letters(self._taken[wanted])
            self._taken[stem] = 1
            self._stems[constant] = stem
        return self._stems[constant]

    def applied(self, constant: Constant, args: list[str]) -> str:
        """A macro takes the explicit arguments, unless TeX allows too few."""
        if constant.builtin and constant.place < 0:
            return juxtaposed([styled("lfconst", constant.name), *args])  # A literal.
        self._used.add(constant)
        count = self._parameters(constant)
        args = args + [r"\lfdots"] * (count - len(args))
        call = f"\\lf{self._stem(constant)}" + "".join(f"{{{arg}}}" for arg in args[:count])
        return juxtaposed([call, *args[count:]])

    def label(self, rule: Constant) -> str:
        self._labelled.add(rule)
        return f"\\lfname{self._stem(rule)}"

    def _parameters(self, constant: Constant) -> int:
        count = explicit_arity(constant)
        return count if count <= MAX_PARAMETERS else 0

    def definitions(self) -> list[str]:
        """Of the macros that have been asked for."""
        lines = []
        for constant, stem in self._stems.items():
            if constant in self._used:
                count = self._parameters(constant)
                head = f"\\providecommand{{\\lf{stem}}}" + (f"[{count}]" if count else "")
                lines.append(f"{head}{{{self._body(constant, count)}}}")
            if constant in self._labelled:
                name = "" if constant.name == "-" else styled("lfrulename", constant.name)
                lines.append(f"\\providecommand{{\\lfname{stem}}}{{{name}}}")
        return lines

    def _body(self, constant: Constant, count: int) -> str:
        name = styled("lffamily" if is_family(constant) else "lfconst", constant.name)
        args = [f"#{number + 1}" for number in range(count)]
        fixity = self._development.scope.fixity(constant)
        if fixity is None or fixity.arity > count:
            return juxtaposed([name, *args])
        operands, rest = args[: fixity.arity], args[fixity.arity :]
        operands.insert(0 if fixity.form == "prefix" else 1, name)
        operation = juxtaposed(operands)
        return juxtaposed([f"\\lfparens{{{operation}}}", *rest]) if rest else operation


def juxtaposed(parts: list[str]) -> str:
    return r"\lfspace".join(parts)
