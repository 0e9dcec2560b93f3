"""Names that are nearly right, and characters that only look like Twelf's."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from itertools import islice
from typing import Final

from lfpy.explain.tools.wording import code

MAX_NAME: Final = 80
MAX_CANDIDATES: Final = 20_000
MAX_COMPARED: Final = 300

_ARROWS: Final = dict.fromkeys("→⟶⇒⟹➔➝➞⭢", "->") | dict.fromkeys("←⟵⇐⟸⭠", "<-")
_SIGNS: Final = (
    dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("‘’′´", "'")
    | dict.fromkeys("“”", '"')
    | {"∶": ":", "꞉": ":", "″": "''", "≤": "<="}
)


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `name` most likely misspells. Of equally near ones, the first wins."""
    if len(name) > MAX_NAME:
        return None
    wanted = _folded(name)
    letters, reach = set(wanted), min(3, (len(wanted) + 1) // 3)
    best: tuple[float, str] | None = None
    compared = 0
    for candidate in islice(candidates, MAX_CANDIDATES):
        other = _folded(candidate)
        extra = len(other) - len(wanted)
        if candidate == name:
            continue
        distance: float
        if 0 < extra <= 2 and len(wanted) > 1 and other.startswith(wanted):
            distance = 0.4 * extra  # A name is more often cut short than changed.
        elif abs(extra) > reach or len(letters.symmetric_difference(other)) > 2 * reach:
            continue
        else:
            compared += 1
            distance = _distance(wanted, other) if compared < MAX_COMPARED else reach + 1
            if distance > reach:
                continue
        if best is None or distance < best[0]:
            best = (distance, candidate)
            reach = min(reach, int(distance))
    return None if best is None else best[1]


def _folded(name: str) -> str:
    return name.lower() if name.isascii() else plain(name).strip().lower()


def _distance(left: str, right: str) -> int:
    """The fewest insertions, deletions, replacements and swaps of neighbours."""
    older: list[int] = []
    old = list(range(len(right) + 1))
    for i, ours in enumerate(left):
        row = [i + 1]
        for j, theirs in enumerate(right):
            cost = min(old[j + 1] + 1, row[j] + 1, old[j] + (ours != theirs))
            if i and j and ours == right[j - 1] and theirs == left[i - 1]:
                cost = min(cost, older[j - 1] + 1)
            row.append(cost)
        older, old = old, row
    return old[-1]


def is_invisible(character: str) -> bool:
    return unicodedata.category(character) in ("Zs", "Zl", "Zp", "Cf", "Cc")


def meant(character: str) -> str | None:
    """The ASCII text that `character` looks like, if it is a look-alike."""
    if character.isascii():
        return None
    if is_invisible(character):
        return "" if unicodedata.category(character) == "Cf" else " "
    if "！" <= character <= "～":
        return unicodedata.normalize("NFKC", character)
    return _ARROWS.get(character) or _SIGNS.get(character)


def plain(text: str) -> str:
    """`text` with each look-alike replaced by what it looks like."""
    return "".join(c if (other := meant(c)) is None else other for c in text)


def respaced(text: str) -> str:
    """As `plain`, and with spaces around each arrow."""
    return " ".join(re.sub("(->|<-)", r" \1 ", plain(text)).split())


def described(character: str) -> str:
    number = f"U+{ord(character):04X}"
    name = unicodedata.name(character, "control character").lower()
    if is_invisible(character):
        return f"{'an' if name[0] in 'aeiou' else 'a'} {name} ({number})"
    return f"{code(character)} ({number}, {name})"


def look_alike(word: str) -> tuple[int, str, str] | None:
    """The offset of a look-alike in `word`, what is wrong with it, and what to do."""
    for offset, character in enumerate(word[:1000]):
        other = meant(character)
        if other is None:
            continue
        if is_invisible(character):
            cure = "replace it with an ordinary space" if other else "delete it"
            return offset, f"{described(character)} is read as part of a name", cure
        fixed = code(respaced(word))
        return offset, f"{described(character)} is not Twelf's `{other}`", f"write {fixed}"
    return None
