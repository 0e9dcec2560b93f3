"""A proof term as a tree of inferences."""

from __future__ import annotations

from lfpy.development.contents import Development
from lfpy.kernel.substitution import expose, instantiate_first, shift
from lfpy.kernel.terms import App, Bound, Constant, Lam, Pi, Term, family_of
from lfpy.render.graph_data import LABEL_LENGTH, Edge, Graph, GraphError, Node
from lfpy.render.premises import premises, rule_name
from lfpy.search.answers import Solution
from lfpy.syntax.printer import Printer
from lfpy.syntax.telescope import Telescope

MAX_INFERENCES = 100_000


def derivation_graph(development: Development, solution: Solution) -> Graph:
    """`solution` must have a proof."""
    assert solution.proof is not None
    builder = _Builder(development, solution)
    root, assumed = builder.add(solution.proof, solution.goal)
    if assumed:
        root.detail += f", {assumed}"
    for constraint in solution.constraint_texts:
        root.detail += f", provided that {constraint}"
    return builder.graph


class _Builder:
    """Invariant: `context` holds the types of the variables that `printer` has names for."""

    def __init__(self, development: Development, solution: Solution) -> None:
        self.development = development
        self.graph = Graph("derivation", is_tree=True)
        self.context: list[Term] = []
        self.printer = Printer(development.scope)
        self.printer.width = LABEL_LENGTH
        self.printer.head_names = solution.names
        self.printer.taken.update(solution.names.values())

    def add(self, proof: Term, goal: Term) -> tuple[Node, str]:
        """The node for `proof`, and in words what it assumes."""
        printer, outer = self.printer, len(self.context)
        assumed = []
        while isinstance(proof, Lam):
            goal = expose(goal)
            assert isinstance(goal, Pi)
            type = printer.show(goal.domain)
            stem = self.development.scope.parameter_stem(family_of(goal.domain))
            assumed.append(f"{printer.push(goal.name or stem)} : {type}")
            self.context.append(goal.domain)
            proof, goal = proof.body, goal.body
        assert isinstance(proof, App)
        node = self._inference(proof, goal)
        printer.pop_to(outer)
        del self.context[outer:]
        return node, f"given {', '.join(assumed)}" if assumed else ""

    def _inference(self, proof: App, goal: Term) -> Node:
        if len(self.graph.nodes) == MAX_INFERENCES:
            raise GraphError(f"the derivation has more than {MAX_INFERENCES:,} inferences")
        head, name = proof.head, self.printer.head(proof.head)
        label, names = self.printer.show(goal), [head.name or name, family_of(goal).name]
        if isinstance(head, Constant):
            node = self.graph.add(label, "rule", f"by {rule_name(self.development, head)}", names)
            type, positions = Telescope(head.type), premises(self.development, head)
        elif isinstance(head, Bound):
            node = self.graph.add(label, "assumption", f"by the assumption {name}", names)
            type = Telescope(shift(self.context[-head.loose], head.loose))
            positions = [at for at, used in enumerate(type.used) if not used]
        else:
            return self.graph.add(label, "unknown", f"by any {name}", names)
        for position in positions:
            premise = instantiate_first(type.domains[position], proof.args, position)
            child, assumed = self.add(proof.args[position], premise)
            self.graph.edges.append(Edge(node.id, child.id, assumed))
        return node
