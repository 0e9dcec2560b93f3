"""A bounded search for a termination order that works."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, combinations, islice, permutations, product
from typing import Final

from lfpy.elaborate.failures import Failure
from lfpy.explain.tools.hint_budget import allowance, spend, trial
from lfpy.explain.tools.sketch import fresh_name
from lfpy.explain.tools.wording import call_pattern
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.journal import Journal, Table
from lfpy.kernel.terms import Constant
from lfpy.syntax.lexer import is_variable_name
from totality.clauses import Clause, all_clauses
from totality.facts import Facts, Group, Termination
from totality.failures import NotSmaller
from totality.kernel.statements import ARGUMENT, LEXICOGRAPHIC, SIMULTANEOUS, Order
from totality.termination.obligations import Obligations

MAX_ORDERS: Final = 300
MAX_FAMILIES: Final = 8

# One argument position for each family of a group.
Column = tuple[int, ...]


def better_directive(failure: NotSmaller, facts: Facts) -> str | None:
    """The directive with another order, under which all its clauses terminate.

    Only the first failure of a directive looks for one, so that the search is made once.
    """
    record = None if failure.callee is None else facts.orders.get(failure.callee)
    if record is None:
        return None
    group, budget = record.group, allowance(facts)
    if len(set(group.families)) != len(group.families) or len(group.families) > MAX_FAMILIES:
        return None
    try:
        checking = trial(facts, budget)
        clauses = [clause for family in group.families for clause in all_clauses(checking, family)]
        first = _first_too_large(clauses, facts, budget)
        if first is not None and first.key == failure.clause.key:
            return _search(group, clauses, first, facts, budget)
    except LimitError:
        pass
    return None


def _search(
    group: Group, clauses: list[Clause], first: Clause, facts: Facts, budget: Budget
) -> str | None:
    scratch = _with_own_orders(facts)
    clauses = [first, *(clause for clause in clauses if clause is not first)]
    ranked = [group.families, group.families[::-1]][: len(group.families)]
    for form, columns in islice(_candidates(group.families, facts), MAX_ORDERS):
        for families in ranked:
            for at, family in enumerate(group.families):
                parts = [Order(ARGUMENT, column[at], []) for column in columns]
                order = parts[0] if form == ARGUMENT else Order(form, -1, parts)
                scratch.orders.entries[family] = Termination(order, group, families.index(family))
            if _first_too_large(clauses, scratch, budget) is None:
                return _directive(group, families, form, columns, facts)
    return None


def _with_own_orders(facts: Facts) -> Facts:
    """The same facts, except that changing an order leaves the development alone."""
    scratch = Facts(facts.development)
    scratch.modes, scratch.worlds, scratch.total = facts.modes, facts.worlds, facts.total
    scratch.reductions, scratch.withdrawn = facts.reductions, facts.withdrawn
    scratch.orders = Table(Journal())
    scratch.orders.entries.update(facts.orders.entries)
    return scratch


def _first_too_large(clauses: list[Clause], facts: Facts, budget: Budget) -> Clause | None:
    """The first clause with a call that is not smaller. Other faults are errors of their own."""
    for clause in clauses:
        spend(budget, 5 + 2 * len(clause.telescope.domains))
        try:
            Obligations(trial(facts, budget), clause).terminates()
        except NotSmaller:
            return clause
        except Failure:
            continue
    return None


def _candidates(families: list[Constant], facts: Facts) -> Iterator[tuple[str, tuple[Column, ...]]]:
    """Simplest first. No argument may be named twice."""
    inputs = [[at for at in facts.modes.entries[f].inputs if at >= f.implicit] for f in families]
    columns = list(islice(product(*inputs), 20))
    for form, chosen in chain(
        ((ARGUMENT, (column,)) for column in columns),
        ((LEXICOGRAPHIC, pair) for pair in permutations(columns, 2)),
        ((SIMULTANEOUS, pair) for pair in combinations(columns, 2)),
        ((LEXICOGRAPHIC, triple) for triple in permutations(columns, 3)),
    ):
        if all(len(set(positions)) == len(chosen) for positions in zip(*chosen, strict=True)):
            yield form, chosen


def _directive(
    group: Group, families: list[Constant], form: str, columns: tuple[Column, ...], facts: Facts
) -> str:
    taken: set[str] = set()
    names: dict[Constant, dict[int, str]] = {family: {} for family in families}
    parts = []
    for column in columns:
        words = []
        for family in families:
            position = column[group.families.index(family)]
            stem = facts.modes.entries[family].names[position]
            stem = stem if stem not in ("", "_") and is_variable_name(stem) else "X"
            names[family][position] = fresh_name(stem, facts.development.scope, taken)
            words.append(names[family][position])
        parts.append(words[0] if len(words) == 1 else f"({' '.join(words)})")
    order = {ARGUMENT: "{}", LEXICOGRAPHIC: "{{{}}}", SIMULTANEOUS: "[{}]"}[form]
    keyword = "%total" if facts.total.get(families[0]) is group else "%terminates"
    calls = " ".join(call_pattern(family, names[family]) for family in families)
    return f"{keyword} {order.format(' '.join(parts))} {calls}."
