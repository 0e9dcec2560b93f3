"""From a written mode, short or full, to a sign for every argument."""

from __future__ import annotations

from typing import Final

from lfpy.development.contents import Development
from lfpy.elaborate.constants import elaborate_classifier
from lfpy.elaborate.lookup import family_named
from lfpy.kernel.substitution import mark_variables
from lfpy.kernel.terms import TYPE, Constant
from lfpy.syntax.declarations import ModeSpec, Word
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Expr
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.unify.unknowns import head_of_expansion
from totality.facts import ANY, INPUT, OUTPUT, UNIQUE_OUTPUT, Mode

# A variable in the type of an argument must be at least as well known as that argument.
_STRENGTH: Final = {ANY: 0, OUTPUT: 1, UNIQUE_OUTPUT: 2, INPUT: 3}


def read_mode(development: Development, spec: ModeSpec, span: Span) -> Mode:
    if spec.type is not None:
        return _full_mode(development, spec, spec.type, span)
    assert spec.family is not None
    family = family_named(development, spec.family)
    kind = telescope_of(family)
    require_arity(family, len(spec.signs), spec.family.span, "mode")
    names = [word.text for word in spec.names]
    if names and names[0] in names[1:]:
        raise reject("mode", f"the name `{names[0]}` is used twice", spec.names[0].span)
    signs = [ANY] * family.implicit + spec.signs
    mode_names = kind.names[: family.implicit] + names
    _propagate(kind, signs, mode_names, family.implicit, span)
    return Mode(family, signs, mode_names, span)


def require_arity(family: Constant, given: int, span: Span, kind: str) -> None:
    explicit = len(telescope_of(family).domains) - family.implicit
    if given != explicit:
        takes = f"{explicit} argument{'' if explicit == 1 else 's'}"
        raise reject(kind, f"`{family.name}` takes {takes}, but is given {given}", span, family)


def _propagate(kind: Telescope, signs: list[str], names: list[str], free: int, span: Span) -> None:
    """Raise the signs of the first `free` arguments as far as needed, and check the others."""
    for position in range(len(signs) - 1, -1, -1):
        sign = signs[position]
        seen = [False] * position
        mark_variables(kind.domains[position], seen, position, 0)
        for earlier in range(position):
            if not seen[earlier] or _STRENGTH[signs[earlier]] >= _STRENGTH[sign]:
                continue
            if earlier >= free:
                message = (
                    f"`{names[earlier]}` has mode `{signs[earlier]}`, but it occurs in the type"
                    f" of `{sign}{names[position]}`, so it must be `{sign}` too"
                )
                raise reject("mode", message, span)
            signs[earlier] = sign


def _full_mode(development: Development, spec: ModeSpec, written: Expr, span: Span) -> Mode:
    constant = elaborate_classifier(development, "", written, span)
    whole = telescope_of(constant)
    words: list[Word] = spec.names
    if whole.target is TYPE or len(whole.domains) != constant.implicit + len(words):
        raise reject("mode", "a full mode ends in a family applied to its variables", span)
    signs, names = [], []
    for position, arg in enumerate(whole.target.args):
        head = head_of_expansion(arg)
        if head is None or not 0 < head.loose <= len(words):
            what = "an implicit argument" if position < whole.head.implicit else "an argument"
            message = f"{what} of `{whole.head.name}` is not one of the variables with a mode"
            raise reject("mode", message, span)
        signs.append(spec.signs[len(words) - head.loose])
        names.append(words[len(words) - head.loose].text)
    _propagate(telescope_of(whole.head), signs, names, 0, span)
    return Mode(whole.head, signs, names, span)


def theorem_mode(family: Constant, inputs: int, span: Span) -> Mode:
    names = telescope_of(family).names
    return Mode(family, [INPUT] * inputs + [OUTPUT] * (len(names) - inputs), list(names), span)
