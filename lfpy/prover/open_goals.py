"""A case that is still open, in words."""

from __future__ import annotations

from lfpy.explain.tools.kernel_goals import Names
from lfpy.kernel.substitution import instantiate
from lfpy.prover.search.cases import Case
from lfpy.prover.search.parameters import variables_in
from lfpy.syntax.scope import Scope
from totality.kernel.variables import Variable


def described(case: Case, scope: Scope) -> str:
    """The judgment with `_` for its outputs, the derivations at hand, and the outputs wanted."""
    goal, library, names = case.goal, case.library, Names(scope)
    statement = library.statement
    lines = [names.judgment(goal, statement, goal.inputs)]
    for variable in variables_in(goal.inputs + [part.term for part in case.results]):
        assert isinstance(variable, Variable)
        if variable.is_parameter:
            lines.append(f"  given the parameter {names.typed(goal, variable)}")
        elif not library.problem.is_data(variable.family):
            lines.append(f"  given {names.typed(goal, variable)}")
    values = list(goal.inputs)
    for at in library.own.outputs:
        binder = statement.binders[at]
        type = instantiate(binder.type, values[:at])
        output = Variable(binder.name, type)
        values[at] = output.closed()
        lines.append(f"  find {names.ascribed(goal, values[at], type)}")
    return "\n".join(lines)
