"""From written call patterns and orders to argument positions."""

from __future__ import annotations

from typing import final

from lfpy.development.contents import Development
from lfpy.elaborate.lookup import declared_family
from lfpy.kernel.terms import Constant
from lfpy.syntax.declarations import Call, OrderSpec
from lfpy.syntax.diagnostics import reject
from totality.facts import INPUT, Facts, Mode
from totality.failures import Unmoded
from totality.kernel.statements import Order
from totality.modes.written_modes import require_arity


def called_families(development: Development, calls: list[Call], kind: str) -> list[Constant]:
    families = []
    for call in calls:
        family = declared_family(development, call.family)
        if family.builtin:
            raise reject(kind, f"`{family.name}` belongs to a constraint domain", call.span)
        require_arity(family, len(call.args), call.span, kind)
        families.append(family)
    return families


def required_modes(facts: Facts, families: list[Constant], calls: list[Call]) -> list[Mode]:
    modes = []
    for number, family in enumerate(families):
        mode = facts.modes.get(family)
        if mode is None:
            raise Unmoded(family, calls[number].family.span)
        modes.append(mode)
    return modes


@final
class CallPatterns:
    """`kind` is that of the errors in them."""

    def __init__(
        self, development: Development, calls: list[Call], kind: str = "termination"
    ) -> None:
        self.calls = calls
        self.kind = kind
        self.families = called_families(development, calls, kind)
        self.places: dict[str, tuple[int, int]] = {}  # By name: which call, which argument.
        for number, call in enumerate(calls):
            for position, word in enumerate(call.args):
                if word.text in self.places:
                    message = f"the name `{word.text}` is used twice in these call patterns"
                    raise reject(kind, message, word.span)
                if word.text != "_":
                    self.places[word.text] = (number, self.families[number].implicit + position)

    def orders(self, spec: OrderSpec) -> list[Order]:
        """What `spec` picks out of each call pattern."""
        count = len(self.calls)
        if spec.form != "argument":
            parts = [self.orders(part) for part in spec.parts]
            return [Order(spec.form, -1, [part[n] for part in parts]) for n in range(count)]
        positions: dict[int, int] = {}
        for word in spec.names:
            if word.text not in self.places:
                raise reject(self.kind, f"`{word.text}` is in no call pattern", word.span)
            number, position = self.places[word.text]
            positions[number] = position
        if len(positions) != count or len(spec.names) != count:
            message = f"expected one name from each of the {count} call patterns"
            raise reject(self.kind, message, spec.span)
        return [Order("argument", positions[number], []) for number in range(count)]

    def require_inputs(self, facts: Facts, spec: OrderSpec) -> None:
        for part in spec.parts:
            self.require_inputs(facts, part)
        for word in spec.names:
            number, position = self.places[word.text]
            mode = facts.modes.entries[self.families[number]]
            if mode.signs[position] != INPUT:
                message = f"`{word.text}` is not an input of `{mode.family.name}`"
                error = reject("mode", f"{message}, so induction cannot be on it", word.span)
                error.diagnostic.related.append((mode.span, "its mode is given here"))
                raise error


def same_shape(left: OrderSpec, right: OrderSpec) -> bool:
    if left.form != right.form or len(left.parts) != len(right.parts):
        return False
    return all(same_shape(part, right.parts[at]) for at, part in enumerate(left.parts))
