"""What a term may start with: a constant, a fact, or an output of a theorem."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lfpy.kernel.expansion import expand
from lfpy.kernel.substitution import instantiate, mark_variables
from lfpy.kernel.terms import App, Constant, Head, Term, family_of
from lfpy.prover.search.parameters import binders_of, bound_over
from lfpy.syntax.telescope import Telescope
from totality.clauses import with_declared_head
from totality.kernel.statements import Statement
from totality.kernel.variables import Variable, opened, quantified

OUTSIDE: Final = -1  # The rank of a theorem that is not among those being proved.


@final
class Rule:
    """A `head`, or else the closed `term`, of a type whose `premises` must be searched for.

    Its other arguments are expected to follow from those, and from the goal.
    """

    def __init__(self, head: Head | None, term: Term | None, type: Term, cost: i64) -> None:
        telescope = Telescope(with_declared_head(type))
        self.head = head
        self.term = term
        self.domains = telescope.domains
        self.target = telescope.target
        self.family = telescope.head
        self.premises = [at for at, is_used in enumerate(telescope.used) if not is_used]
        self.cost = cost
        self.lemma: Lemma | None = None
        self.is_local = False  # Whether its type mentions the binders around the goal.

    def guesses(self) -> int:
        """How many arguments, besides premises, the goal does not give."""
        count = len(self.domains)
        given = [False] * count
        mark_variables(self.target, given, count, 0)
        return given.count(False) - len([at for at in self.premises if not given[at]])

    def is_directed(self) -> bool:
        """Whether only goals of a certain form can use it."""
        heads = [arg.head for arg in self.target.args if isinstance(arg, App)]
        return len(set(heads)) < len(heads) or any([head.loose == 0 for head in heads])


@final
class Lemma:
    """A theorem that may be called. Only the first `count` binders of its statement are of use.

    To search backwards, each output is a constant of its own that is applied to the inputs.
    """

    def __init__(self, statement: Statement, count: int, rank: int, cost: int) -> None:
        self.statement = statement
        self.rank = rank
        self.cost = cost
        self.inputs = [at for at in range(count) if statement.is_input[at]]
        self.outputs = [at for at in range(count) if not statement.is_input[at]]
        self.bindable: set[Constant] = set()  # The families that its world declares.
        for block in statement.blocks:
            self.bindable.update(block.families[block.some :])
        self.domains: list[Term] = []  # The types of the inputs, as a telescope.
        self.premises: list[int] = []  # Among the inputs.
        self.free: list[Constant] = []  # The families of the inputs that no premise determines.
        self.results: list[Constant] = []
        self.is_existential = False  # Whether the type of one output mentions another.

    def families(self, positions: list[int]) -> list[Constant]:
        return [family_of(self.statement.binders[at].type) for at in positions]

    def prepare(self) -> None:
        """Most theorems of a large development are never looked at so closely."""
        statement = self.statement
        count = len(self.inputs) + len(self.outputs)
        values: list[Term] = []
        inputs: list[Variable] = []
        for at in range(count):
            binder = statement.binders[at]
            given = Variable(binder.name, instantiate(binder.type, values), True)
            values.append(given.closed())
            if statement.is_input[at]:
                inputs.append(given)
        binders, args = binders_of(inputs), [values[at] for at in self.inputs]
        for at in self.outputs:
            type = instantiate(statement.binders[at].type, values[:at])
            self.results.append(Constant("", quantified(binders, bound_over(type, inputs))))
            values[at] = expand(self.results[-1], args, type)
        used = [False] * count
        for at in range(count):
            mark_variables(statement.binders[at].type, used, at, 0)
        self.domains = [binder.type for binder in binders]
        self.premises = [n for n, at in enumerate(self.inputs) if not used[at]]
        given_by = [False] * len(binders)
        for number, domain in enumerate(self.domains):
            mark_variables(domain, given_by, number, 0)
        open = [n for n in range(len(binders)) if not given_by[n] and n not in self.premises]
        self.free = [family_of(self.domains[number]) for number in open]
        self.is_existential = any([used[at] for at in self.outputs])

    def rule(self, result: Constant) -> Rule:
        rule = Rule(result, None, result.type, self.cost)
        # An output may be a function, whose own arguments come after the inputs.
        count = len(self.inputs)
        rule.premises = self.premises + [at for at in rule.premises if at >= count]
        rule.lemma = self
        if self.rank == OUTSIDE and rule.guesses() and not rule.is_directed():
            rule.cost += 1
        return rule


def binder_families(type: Term) -> list[Constant]:
    return [family_of(binder.type) for binder in opened(type)[0]]
