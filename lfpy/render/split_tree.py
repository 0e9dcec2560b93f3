"""The tree of splits by which coverage is checked."""

from __future__ import annotations

from lfpy.kernel.terms import NO_ARGS, App, Constant, Head, Lam, Term
from lfpy.loader.jobs import ClaimJob
from lfpy.loader.state import State
from lfpy.render.graph_data import LABEL_LENGTH, Edge, Graph, GraphError, Node
from lfpy.render.premises import rule_name
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.unify.unknowns import Rigid, head_of_expansion
from lfpy.view.timeline import seen_at
from totality.checking import Checking
from totality.coverage.inputs import splitting_tree
from totality.coverage.saved_goals import Case, Tree
from totality.facts import Mode


def coverage_graph(state: State, family: Constant) -> Graph:
    """As at the family's last `%total` or `%covers`; without one, as at the end, by its mode."""
    position, mode = _last_claim(state, family) or (state.development.journal.position, None)
    with seen_at(state, position):
        mode = mode or state.facts.modes.get(family)
        if mode is None:
            raise GraphError(f"`{family.name}` has no `%mode` to say which arguments are inputs")
        worlds = state.facts.worlds.get(family)
        world = state.facts.world([]) if worlds is None else worlds.world
        graph = Graph("coverage", is_tree=True)
        names = [rule_name(state.development, clause) for clause in family.clauses]
        tree = splitting_tree(Checking(state.facts), mode, world, names)
        _add(graph, tree, mode, state.development.scope)
        return graph


def _last_claim(state: State, family: Constant) -> tuple[int, Mode | None] | None:
    for step in reversed(state.steps):
        for job in step.jobs if step.keyword in ("total", "covers") else []:
            if isinstance(job, ClaimJob) and family in job.claim.families:
                modes = [mode for mode in job.claim.modes if mode.family is family]
                return job.position, modes[0] if modes else None
    return None


def _add(graph: Graph, tree: Tree, mode: Mode, scope: Scope) -> Node:
    case = tree.case
    printer = Printer(scope)
    printer.width = LABEL_LENGTH
    variable = ""
    for position in range(case.count):
        type = printer.show(case.telescope.domains[position]) if position == case.split else ""
        name = printer.push(case.telescope.names[position])
        variable = f"{name} : {type}" if type else variable
    status, detail = {
        "covered": ("covered", f"by {tree.clause}"),
        "missing": ("missing", "missing"),
        "impossible": ("impossible", "impossible"),
        "split": ("split", f"split {variable}")
        if tree.children
        else ("impossible", f"impossible: there is no {variable}"),
    }[tree.outcome]
    name = "missing" if status == "missing" else tree.clause.partition(" ")[0]
    node = graph.add(printer.show(_inputs(case, mode)), status, detail, [name])
    for child in tree.children:
        head = _chosen_head(case, child.case)
        below = _add(graph, child, mode, scope)
        below.names |= {head}
        graph.edges.append(Edge(node.id, below.id, head))
    return node


def _inputs(case: Case, mode: Mode) -> Term:
    """The goal with `_` for each output, since no split looks at those."""
    goal = case.telescope.target
    blank = App(Rigid("_", goal), NO_ARGS)
    return App(goal.head, [a if at in mode.inputs else blank for at, a in enumerate(goal.args)])


def _chosen_head(parent: Case, child: Case) -> str:
    """What stands in `child` where `parent` has the variable that was split."""
    index = parent.count - parent.split
    found = _facing(parent.telescope.target, child.telescope.target, index, 0)
    if found is None:
        return ""
    head, depth = found
    if isinstance(head, Constant):
        return head.name
    if head.loose <= depth:
        return "bound variable"
    block = child.blocks.get(child.count - (head.loose - depth))
    return "" if block is None else f"from {block}"


def _facing(general: Term, instance: Term, index: int, depth: int) -> tuple[Head, int] | None:
    """The head in `instance` that faces the variable `index`, and the binders passed on the way."""
    if isinstance(general, Lam) and isinstance(instance, Lam):
        return _facing(general.body, instance.body, index, depth + 1)
    if not isinstance(general, App) or not isinstance(instance, App):
        return None
    if general.head.loose == index + depth:
        is_pattern = all(_is_local(arg, depth) for arg in general.args)
        return (instance.head, depth) if is_pattern else None
    if general.head is instance.head and general.head.loose <= depth:
        for ours, theirs in zip(general.args, instance.args, strict=True):
            found = _facing(ours, theirs, index, depth)
            if found is not None:
                return found
    return None


def _is_local(term: Term, depth: int) -> bool:
    head = head_of_expansion(term)
    return head is not None and 0 < head.loose <= depth
