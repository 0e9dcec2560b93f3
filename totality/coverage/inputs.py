"""Input coverage: some clause applies to every input."""

from __future__ import annotations

from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import App, Constant, Term
from lfpy.syntax.telescope import telescope_of
from totality.checking import Checking
from totality.coverage.procedure import Coverage, input_rule
from totality.coverage.saved_goals import Tree
from totality.facts import Mode, World
from totality.failures import InputsMissing
from totality.termination.measures import positions


def _cover(
    checking: Checking,
    mode: Mode,
    world: World,
    trees: list[Tree] | None,
    names: list[str],
    drafts: list[Constant],
) -> Coverage:
    family = mode.family
    args: list[Term] = []
    for domain in telescope_of(family).domains:
        args.append(checking.store.fresh(instantiate(domain, args), None))
    inputs = [args[position] for position in mode.inputs]
    # Twelf applies `%unique` to outputs too. The proof kernel does not follow it there.
    parts = inputs if checking.facts.unique.is_empty() else args
    coverage = Coverage(checking, world, App(family, args), parts, inputs)
    coverage.mode = mode
    coverage.trees = trees
    clauses = checking.signature.clauses(family) + drafts
    order = None if clauses else checking.order(family)
    shrinking = [] if order is None else positions(order.order)
    coverage.induction = args[shrinking[0]] if shrinking else None
    rules = [input_rule(clause.name, telescope_of(clause), mode) for clause in clauses]
    for position, name in enumerate(names):
        rules[position].name = name
    coverage.run(rules)
    return coverage


def _failure(mode: Mode, coverage: Coverage) -> InputsMissing:
    failure = InputsMissing(mode, coverage.missing, coverage.missing_count)
    if isinstance(coverage.obstacle, Constant):
        failure.obstacle = coverage.obstacle
    return failure


def check_inputs(checking: Checking, mode: Mode, world: World) -> None:
    coverage = _cover(checking, mode, world, None, [], [])
    if coverage.missing:
        raise _failure(mode, coverage)


def beside_drafts(checking: Checking, failure: InputsMissing, world: World) -> InputsMissing:
    """The cases that will still be missing once all open goals are filled; or else `failure`."""
    refused = checking.facts.drafts.get(failure.mode.family) or []
    drafts = [draft for draft in refused if draft is not None]
    if not drafts or len(drafts) < len(refused):
        return failure
    coverage = _cover(Checking(checking.facts), failure.mode, world, None, [], drafts)
    if coverage.missing:
        failure = _failure(failure.mode, coverage)
        failure.is_beside_drafts = True
    return failure


def splitting_tree(checking: Checking, mode: Mode, world: World, names: list[str]) -> Tree:
    """How `check_inputs` goes about it, succeed or not. The leaves call the clauses `names`."""
    trees: list[Tree] = []
    _cover(checking, mode, world, trees, names, [])
    return trees[0]
