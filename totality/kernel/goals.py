"""Goals, and the rules that refine them: a split, and the use of equations."""

from __future__ import annotations

from typing import final

from lfpy.kernel.conversion import theory_of
from lfpy.kernel.substitution import expose, instantiate, is_defined, shift
from lfpy.kernel.terms import TYPE, App, Constant, Head, Lam, Pi, Term, bound, family_of, target
from totality.kernel.order import Comparison
from totality.kernel.statements import Block, RefusedError
from totality.kernel.unifier import Equation, Instance, Setting, Unifier
from totality.kernel.variables import Binder, Substitution, Variable, opened, raised, spine


@final
class Goal:
    """It stands for all values of its variables that have their `types` and make its facts true.

    It is met if, for each of them, the statement holds of `inputs`. It never changes once made.
    """

    def __init__(self, setting: Setting, types: dict[Head, Term], inputs: list[Term]) -> None:
        self.setting = setting
        self.types = types
        self.inputs = inputs  # One for each binder of the statement; `TYPE` for an output.
        self.instances: list[Instance] = []
        self.comparisons: list[Comparison] = []
        self.equations: list[Equation] = []
        # How it came from the goal before it, for the strategy to read:
        self.substitution = Substitution(setting.budget)
        self.made: list[Term] = []  # The values of a call's binders, or a split's head, applied.
        self._cases: dict[Variable, list[Case]] = {}

    def cases(self, variable: Variable) -> list[Case]:
        """The cases of `variable` by its head. A strategy may look at them before it chooses."""
        found = self._cases.get(variable)
        if found is None:
            found = self._cases[variable] = _Split(self, variable).cases()
        return found

    def split(self, variable: Variable) -> list[Goal]:
        goals = []
        for case in self.cases(variable):
            goals.append(self._refined(case.unifier))
            goals[-1].made = [case.unifier.solved.of(case.value)]
        return goals

    def use_equations(self) -> list[Goal]:
        unifier = Unifier(self.setting, self.types, self.instances)
        for left, right in self.equations:
            unifier.equate(left, right)
        unifier.finish()
        return [] if unifier.has_clash else [self._refined(unifier, False)]

    def _refined(self, unifier: Unifier, keeps_equations: bool = True) -> Goal:
        solved = unifier.solved
        types: dict[Head, Term] = {}
        for variables in (self.types, unifier.added):
            for head, type in variables.items():
                if head not in solved.values:
                    types[head] = solved.of(type)
        goal = Goal(self.setting, types, solved.of_all(self.inputs))
        goal.substitution = solved
        for instance in unifier.instances:
            if instance.parameters[0] not in solved.values:
                values = solved.of_all(instance.values)
                goal.instances.append(Instance(instance.block, values, instance.parameters))
        goal.comparisons = [fact.image(solved) for fact in self.comparisons]
        equations = self.equations + unifier.waiting if keeps_equations else unifier.waiting
        goal.equations = [(solved.of(left), solved.of(right)) for left, right in equations]
        return goal


def first_goal(setting: Setting) -> Goal:
    """A variable for each input of the statement."""
    statement = setting.statement
    goal = Goal(setting, {}, [])
    for at, binder in enumerate(statement.binders):
        value: Term = TYPE
        if statement.is_input[at]:
            type = instantiate(binder.type, goal.inputs)
            value = raised(binder.name, [], type, setting.subordination, goal.types)
        goal.inputs.append(value)
    return goal


@final
class Case:
    """Under the variable's own binders it is `value`, once `unifier` has been applied."""

    def __init__(self, value: App, unifier: Unifier) -> None:
        self.value = value
        self.unifier = unifier


@final
class _Split:
    """Every value of `variable` is an instance of one of the cases."""

    def __init__(self, goal: Goal, variable: Variable) -> None:
        setting = goal.setting
        if variable not in goal.types or variable.is_parameter:
            raise RefusedError("only a variable of the goal can be split")
        if variable.family.builtin:
            raise RefusedError("the family of a constraint domain cannot be split")
        if not setting.subordination.within(variable.family, setting.statement.family):
            raise RefusedError("a family outside the statement's own cannot be split")
        self.goal = goal
        self.variable = variable
        binders, type = opened(goal.types[variable])
        self.binders = binders
        self.type = type
        self.found: list[Case] = []

    def cases(self) -> list[Case]:
        setting, family, count = self.goal.setting, self.variable.family, len(self.binders)
        for at in range(count - 1, -1, -1):
            type = self.binders[at].type
            if family_of(type) is family:
                self._try(self._unifier(), bound(count - 1 - at), shift(type, count - at, 0))
        for block in setting.statement.blocks:
            for entry in block.entries:
                if block.families[entry] is family:
                    self._try_entry(block, entry)
        for constant in setting.subordination.signature.constructors(family):
            if not _differ(self.type, target(constant.type)):
                self._try(self._unifier(), constant, constant.type)
        return self.found

    def _unifier(self) -> Unifier:
        return Unifier(self.goal.setting, self.goal.types, self.goal.instances)

    def _try_entry(self, block: Block, entry: int) -> None:
        unifier = self._unifier()
        values: list[Term] = []
        variables: list[Variable] = []
        for at, binder in enumerate(block.binders):
            type = instantiate(binder.type, values)
            variables.append(Variable(binder.name, type, at >= block.some))
            unifier.added[variables[at]] = type
            values.append(variables[at].closed())
        instance = Instance(block, values[: block.some], variables[block.some :])
        unifier.instances = [*unifier.instances, instance]
        self._try(unifier, variables[entry], unifier.added[variables[entry]])

    def _try(self, unifier: Unifier, head: Head, type: Term) -> None:
        """Add the case of `head`, whose `type` is in the scope of the variable's binders."""
        binders: list[Binder] = self.binders
        subordination = self.goal.setting.subordination
        args: list[Term] = []
        type = expose(type)
        while isinstance(type, Pi):
            unifier.budget.step()
            domain = instantiate(type.domain, args)
            args.append(raised(type.name, binders, domain, subordination, unifier.added))
            type = expose(type.body)
        value = App(head, args)
        unifier.equate(instantiate(type, args), self.type)
        unifier.equate(App(self.variable, spine(binders, [True] * len(binders))), value)
        unifier.finish()
        if not unifier.has_clash:
            self.found.append(Case(value, unifier))


def _differ(left: Term, right: Term) -> bool:
    """Whether two declared constants face each other: a clash that is quick to see."""
    while isinstance(left, Lam) and isinstance(right, Lam):
        left, right = left.body, right.body
    if not isinstance(left, App) or not isinstance(right, App):
        return False
    if not _is_declared(left) or not _is_declared(right):
        return False
    if left.head is not right.head:
        return True
    for at in range(len(left.args) if right.loose else 0):
        if _differ(left.args[at], right.args[at]):
            return True
    return False


def _is_declared(term: App) -> bool:
    return isinstance(term.head, Constant) and not is_defined(term) and theory_of(term) is None
