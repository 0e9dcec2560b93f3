"""As in Twelf, no premise of a clause may assume something of a builtin type."""

from __future__ import annotations

from lfpy.kernel.terms import Constant, is_family
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.source import Span
from lfpy.syntax.telescope import Telescope, telescope_of


def refuse_builtin_assumptions(clause: Constant, span: Span) -> None:
    pending: list[Telescope] = [] if is_family(clause) else [telescope_of(clause)]
    while pending:
        telescope = pending.pop()
        premises = [telescope.part(at) for at, used in enumerate(telescope.used) if not used]
        for premise in premises:
            for at, is_parameter in enumerate(premise.used):
                assumed = premise.part(at)
                if assumed.head.builtin:
                    raise _refusal(clause, assumed.head, span)
                if not is_parameter:
                    pending.append(assumed)


def _refusal(clause: Constant, family: Constant, span: Span) -> Exception:
    message = f"a premise of `{clause.name}` assumes a variable of the builtin type `{family.name}`"
    error = reject("type", message, span)
    error.diagnostic.notes.append("the solver of a constraint domain cannot use assumptions")
    error.diagnostic.help.append("declare a type of your own that wraps it, and assume that")
    return error
