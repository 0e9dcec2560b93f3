"""Missing cases, written as clauses. Each is read back, so what is offered type-checks."""

from __future__ import annotations

from contextlib import suppress
from typing import Final

from lfpy.development.contents import Development
from lfpy.explain.coverage.pattern_overlay import Facing
from lfpy.explain.tools.hint_budget import trial
from lfpy.explain.tools.sketch import Sketch, fresh_name, heads_in
from lfpy.explain.tools.source_text import tried
from lfpy.explain.tools.wording import code, listing
from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import instantiate, instantiate_first
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Term, family_of
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.lexer import names_in
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.checking import Checking
from totality.clauses import constant_clause, unknown_values
from totality.coverage.matching import MATCH, Matcher
from totality.coverage.procedure import input_rule
from totality.coverage.saved_goals import Case
from totality.facts import Facts, Mode
from totality.failures import ClauseFailure
from totality.modes.flow import Flow
from totality.proving.witnesses import Witnesses

MAX_SITES: Final = 24  # With more, no type is tried for whether it can be left out.
MAX_NAME: Final = 32

_ILL_TYPED, _LOOSER, _EXACT = range(3)


def missing_clauses(diagnostic: Diagnostic) -> list[str]:
    """Whole clauses, with `_` for outputs, for the cases that a coverage error finds missing.

    They belong after the family's last clause. Any other diagnostic has none.
    """
    return list(diagnostic.clauses)


class Statement:
    """The `head` of a clause for `case`; or, if there is an `obstacle`, a mere picture of it."""

    def __init__(self, case: Case, mode: Mode, development: Development, budget: Budget) -> None:
        self.case = case
        self.mode = mode
        self.development = development
        self.budget = budget
        self.sketch = Sketch(case.telescope, case.count, development.scope, budget)
        args = self.sketch.goal.target.args
        self.inputs = [args[at] for at in mode.inputs if at >= mode.family.implicit]
        self.head = ""
        self.obstacle = ""
        self.is_whole = False  # Whether the head has its outputs, and needs no premise.

    def write(self, is_thorough: bool) -> None:
        """Unless `is_thorough`, the head may have more types in it than it needs."""
        sites = self.sketch.sites(self.inputs)
        if self.case.blocks:
            self._with_parameters(sites)
            return
        typed = self._choose(sites, is_thorough)
        self.head = self._text(typed or [])
        if typed is None:
            self.obstacle = self._why_not()

    def _text(self, typed: list[object]) -> str:
        self.sketch.names = {at: self.case.telescope.names[at] for at in self.case.blocks}
        self.sketch.taken = set()
        return self.sketch.head(self.mode, typed)

    def _choose(self, sites: list[object], is_thorough: bool) -> list[object] | None:
        """The sites that need a type for the head to mean just this case, or else to check."""
        plain = self._fit([])
        if plain == _EXACT:
            return []
        typed, best = [], plain
        variables: list[object] = [site for site in sites if isinstance(site, int)]
        for choice in [variables, sites] if variables != sites else [sites]:
            if best != _EXACT and (fit := self._fit(choice)) > best:
                typed, best = choice, fit
        if best == _ILL_TYPED:
            return None
        if is_thorough and len(typed) <= MAX_SITES:
            for site in typed[::-1]:
                fewer = [other for other in typed if other is not site]
                if fewer and self._fit(fewer) >= best:
                    typed = fewer
        return typed

    def _fit(self, typed: list[object]) -> int:
        constant = tried(self.development, self._text(typed), self.budget)
        if constant is None or telescope_of(constant).head is not self.mode.family:
            return _ILL_TYPED
        scope = self.development.scope
        read = Sketch(telescope_of(constant), constant.implicit, scope, self.budget)
        is_exact = Facing(read).over(self.sketch, self.mode.inputs).is_renaming(self.sketch)
        return _EXACT if is_exact else _LOOSER

    def _why_not(self) -> str:
        scope = self.development.scope
        hidden = [
            code(head.name)
            for head in heads_in(self.inputs, self.budget)
            if isinstance(head, Constant) and f"%{head.name}%" in self.head
            if scope.names.get(head.name) is not head
        ]
        if hidden:
            return f"a later declaration hides the name {listing(hidden)}"
        if self.head.endswith("..."):
            return "it is too large to write out"
        return "reconstruction cannot work out its implicit arguments from any way of writing it"

    def _with_parameters(self, sites: list[object]) -> None:
        blocks, names = self.case.blocks, self.case.telescope.names
        shown = self.sketch.marked("".join(self.sketch.draft(term) for term in self.inputs))
        self.head = self._text([] if any(at in shown for at in blocks) else sites)
        culprits = [at for at in blocks if at in shown] or list(blocks)
        self.head += f"   % parameter: {', '.join(names[at] for at in culprits)}"
        self.obstacle = (
            f"it holds a parameter of the block {listing(code(blocks[at]) for at in culprits)}"
        )

    def generalise(self, facts: Facts) -> None:
        """A clause with a variable in a parameter's place covers its case, if it has an output."""
        case, mode, scope = self.case, self.mode, self.development.scope
        outputs = [at for at in mode.outputs if at >= mode.family.implicit]
        domains = telescope_of(mode.family).domains
        # Any derivation proves a theorem, but not any number is what a function should return.
        if (
            not case.blocks
            or not outputs
            or any(family_of(domains[at]).type is TYPE for at in outputs)
        ):
            return
        sketch = Sketch(case.telescope, case.count, scope, self.budget)
        general = tried(self.development, sketch.head(mode), self.budget)
        if general is None:
            return
        checking, clause = trial(facts, self.budget), telescope_of(general)
        read = Sketch(clause, general.implicit, scope, self.budget)
        args = list(read.goal.target.args)
        given = heads_in([args[at] for at in mode.inputs], self.budget)
        at_hand = {head: read.types[at] for head, at in read.positions.items() if head in given}
        for at in mode.outputs:
            args[at] = checking.store.fresh(instantiate_first(domains[at], args, at), None)
        found = Witnesses(checking, at_hand).complete(args)
        if found is None:
            return
        written = set(names_in(sketch.head(mode)))
        read.names = {at: name for at, name in enumerate(clause.names) if name in written}
        text = read.show(App(mode.family, found))
        whole = tried(self.development, text, self.budget)
        if whole is not None and covers(telescope_of(whole), self, checking):
            with suppress(ClauseFailure):
                Flow(checking, constant_clause(whole)).check()
                self.head, self.obstacle, self.is_whole = text, "", True

    def name(self, taken: set[str]) -> str:
        """`-` if the family's clauses go by that; else the family and the constructors."""
        family, scope = self.mode.family, self.development.scope
        is_operator = scope.fixity(scope.names.get("-")) is not None
        if not is_operator and any(clause.name == "-" for clause in family.clauses):
            return "-"
        heads = [head for term in self.inputs if (head := _constructor(term))][:3]
        while len(heads) > 1 and len("".join([family.name, *heads])) > MAX_NAME:
            heads.pop()
        return fresh_name("/".join([family.name, *(heads or ["case"])]), scope, taken)


def covers(clause: Telescope, statement: Statement, checking: Checking) -> bool:
    store, case, mode = checking.store, statement.case.telescope, statement.mode
    goal = instantiate(case.target, unknown_values(store, case))
    assert isinstance(goal, App)
    inputs = [goal.args[at] for at in mode.inputs]
    return Matcher(store).match(input_rule("", clause, mode), inputs) == MATCH


def _constructor(term: Term) -> str:
    while isinstance(term, Lam):
        term = term.body
    assert isinstance(term, App)
    if isinstance(term.head, Constant) and not term.head.builtin:
        return term.head.name.rpartition("/")[2]
    return "var" if term.head.loose else ""
