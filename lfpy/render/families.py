"""The graphs whose nodes are families: theorems, and subordination."""

from __future__ import annotations

from lfpy.kernel.terms import Constant, family_of
from lfpy.loader.state import State
from lfpy.render.graph_data import Edge, Graph, Node
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.verdicts.report import PROVED, Report
from totality.conjectures import named_family

UNCHECKED = "unchecked"  # It has a `%mode` and no `%total`.


class Theorems:
    """Each family with a `%total` or a `%mode`, in order, and the others that its clauses call."""

    def __init__(self, state: State, report: Report) -> None:
        claimed = {theorem.family: theorem.status for theorem in report.theorems}
        lemmas = _lemmas_used(state, report)
        self.statuses = {
            family: claimed.get(family, UNCHECKED)
            for family in state.development.signature.families
            if family in claimed or state.facts.modes.get(family) is not None
        }
        self.uses = {
            family: [
                callee
                for callee in lemmas.get(family) or _callees(state, family)
                if callee in self.statuses and callee is not family
            ]
            for family in self.statuses
        }

    def graph(self) -> tuple[Graph, dict[Constant, Node]]:
        graph = Graph("theorems")
        # Colour alone would not tell every reader that a theorem is in doubt.
        nodes = {
            family: graph.add(
                family.name, status, "" if status == PROVED else status, [family.name]
            )
            for family, status in self.statuses.items()
        }
        for family, callees in self.uses.items():
            graph.edges += [Edge(nodes[family].id, nodes[callee].id) for callee in callees]
        return graph, nodes


def _lemmas_used(state: State, report: Report) -> dict[Constant, list[Constant]]:
    """For each theorem of the prover's, the families of the lemmas that its proof calls."""
    steps = {member: step for step in state.steps for member in step.conjectures.values()}
    used: dict[Constant, list[Constant]] = {}
    for theorem in report.theorems:
        if theorem.conjecture is not None:
            lemmas = steps[theorem.conjecture].uses or []
            used[theorem.family] = list(dict.fromkeys(map(named_family, lemmas)))
    return used


def _callees(state: State, family: Constant) -> list[Constant]:
    found: dict[Constant, None] = {}
    for clause in family.clauses:
        _add_calls(telescope_of(clause), True, found)
    worlds = state.facts.worlds.get(family)
    for block, position in worlds.world.declarations.get(family, []) if worlds else []:
        _add_calls(block.telescope.part(position), True, found)
    return sorted(found, key=lambda callee: callee.number)


def _add_calls(type: Telescope, is_clause: bool, found: dict[Constant, None]) -> None:
    """The premises of a clause are goals, and the assumptions of a goal are clauses."""
    if not is_clause:
        found[family_of(type.target)] = None
    for position, used in enumerate(type.used):
        if not used:
            _add_calls(type.part(position), not is_clause, found)


def subordination_graph(state: State) -> Graph:
    """An edge from A to B says that a term of A may occur in one of B.

    The relation is transitive, so an edge that others imply is left out.
    """
    subordination = state.development.subordination
    graph = Graph("subordination")
    nodes: dict[Constant, Node] = {}
    for family in state.development.declared_families():
        status = "frozen" if state.development.freezing.is_frozen(family) else "open"
        node = nodes[family] = graph.add(family.name, status, "", [family.name])
        if subordination.precedes(family, family):
            graph.edges.append(Edge(node.id, node.id))
    # Families that may occur in each other have the same families below them.
    entering: dict[int, list[tuple[Constant, Constant]]] = {}
    for lower, upper in subordination.edges:
        if lower is not upper and upper in nodes:
            entering.setdefault(subordination.below(upper), []).append((lower, upper))
    for group, edges in entering.items():
        reached = 0
        edges.sort(key=lambda edge: -subordination.below(edge[0]).bit_count())
        for lower, upper in edges:
            below = subordination.below(lower)
            if below == group or below & ~reached:
                graph.edges.append(Edge(nodes[lower].id, nodes[upper].id))
            if below != group:
                reached |= below
    return graph
