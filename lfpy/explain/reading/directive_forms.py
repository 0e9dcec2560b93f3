"""Directives that are written in the wrong form."""

from __future__ import annotations

from typing import Final

from lfpy.development.contents import Block, BlockUnion
from lfpy.explain.tools.wording import call_pattern, code, with_lines
from lfpy.kernel.terms import Constant, is_family
from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer
from lfpy.syntax.lexer import Tokens
from totality.facts import Facts

_ORDERED: Final = "names the argument that shrinks, and then gives a call pattern for each family"
_FORMS: Final = {
    "%worlds": (
        "lists its blocks first, even if there are none, and then each family",
        ["%worlds () (even _) (odd _).", "%worlds (var | hyp) (of _ _)."],
    ),
    "%total": (_ORDERED, ["%total N (plus N _ _).", "%total (M N) (even M) (odd N)."]),
    "%terminates": (
        _ORDERED,
        ["%terminates N (plus N _ _).", "%terminates (M N) (even M) (odd N)."],
    ),
    "%reduces": ("compares two arguments of a call pattern", ["%reduces P <= M (minus M _ P)."]),
    "%mode": ("gives each argument a sign and a name", ["%mode plus +M +N -P."]),
    "%covers": ("gives each argument a sign and a name", ["%covers plus +M +N -P."]),
    "%unique": ("gives each argument a sign and a name", ["%unique plus +M +N -1P."]),
    "%block": (
        "binds what may vary, if anything, and then its declarations",
        ["%block hyp : some {T:tp} block {x:tm} {d:of x T}."],
    ),
    "%infix": ("gives a side, a precedence and a name", ["%infix left 5 +."]),
    "%query": ("gives the solutions expected, the tries and a goal", ["%query 1 * plus z z N."]),
}
# Errors in an order or a call pattern that parses.
_SLIPS: Final = (
    "is used twice in these call patterns",
    "is in no call pattern",
    "one name from each",
)


def show_form(found: Diagnostic, tokens: Tokens, at: range, facts: Facts) -> None:
    keyword = tokens.texts[at.start]
    is_slip = found.kind == "syntax" and found.message.startswith("expected")
    if keyword not in _FORMS or not (is_slip or any(slip in found.message for slip in _SLIPS)):
        return
    says, examples = _FORMS[keyword]
    found.notes.append(with_lines(f"a {code(keyword)} {says}, as in", examples))
    calls = _calls(tokens, at, facts)
    patterns = " ".join(call_pattern(family) for family in calls)
    texts: list[str] = []
    if calls and keyword == "%worlds":
        blocks = [t for t in tokens.texts[at.start + 1 : at.stop] if _is_block(t, facts)]
        texts = [f"%worlds ({' | '.join(blocks)}) {patterns}."]
    elif calls and keyword in ("%total", "%terminates"):
        texts = [f"{keyword} {order}." for order in [*_orders(calls, facts), f"{{}} {patterns}"]]
    for text in texts:
        edit = Edit(tokens.span(at.start, at.stop), text)
        found.offers.append(Offer(with_lines("here that is", [text]), [edit]))


def _is_block(name: str, facts: Facts) -> bool:
    return isinstance(facts.development.scope.names.get(name), Block | BlockUnion)


def _calls(tokens: Tokens, at: range, facts: Facts) -> dict[Constant, list[int]]:
    """The families that it names, each with the positions that it gives a name to."""
    calls: dict[Constant, list[int]] = {}
    family, position = None, 0
    for text in tokens.texts[at.start + 1 : at.stop]:
        meaning = facts.development.scope.names.get(text)
        if isinstance(meaning, Constant) and is_family(meaning):
            family, position = meaning, meaning.implicit
            calls[family] = []
        elif text == ")":
            family = None
        elif family is not None and text not in "(.":
            calls[family] += [position] if text != "_" and lexer.is_variable_name(text) else []
            position += 1
    return calls


def _orders(calls: dict[Constant, list[int]], facts: Facts) -> list[str]:
    """Induction on one input of each family: those that were named first."""
    choices = []
    for family, named in calls.items():
        mode = facts.modes.get(family)
        inputs = [] if mode is None else [at for at in mode.inputs if at >= family.implicit]
        choices.append(
            [at for at in inputs if at in named] + [at for at in inputs if at not in named]
        )
    names = ["N"] if len(calls) == 1 else [*"MNPQRSTU", *(f"N{n}" for n in range(len(calls)))]
    names = names[: len(calls)]
    order = names[0] if len(names) == 1 else f"({' '.join(names)})"
    return [
        " ".join(
            [
                order,
                *map(call_pattern, calls, [{at: n} for at, n in zip(column, names, strict=True)]),
            ]
        )
        for column in zip(*choices, strict=False)
    ]
