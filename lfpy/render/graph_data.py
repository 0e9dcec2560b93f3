"""A graph as plain data, and the part of it that is near some nodes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

READABLE_NODES = 30
READABLE_EDGES = 45
LABEL_LENGTH = 2_000  # A term that is longer is cut short, or a deep tree would be quadratic.


class GraphError(Exception):
    """A graph cannot be made or drawn. The message says why."""


@dataclass
class Node:
    id: str
    label: str
    status: str
    detail: str = ""
    names: frozenset[str] = frozenset()  # Those by which a focus finds it.
    link: str = ""
    in_focus: bool = False
    hidden: int = 0  # How many of its edges, on the side away from the focus, were left out.


@dataclass
class Edge:
    source: str
    target: str
    label: str = ""


@dataclass
class Graph:
    """In a tree, the root is the first node and each edge leads from a parent to a child."""

    kind: str
    is_tree: bool = False
    nodes: list[Node] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)

    def add(self, label: str, status: str, detail: str, names: list[str]) -> Node:
        """Ids are made here, so that no name of the user's becomes one."""
        node = Node(f"n{len(self.nodes)}", label, status, detail, frozenset(names))
        self.nodes.append(node)
        return node

    def restricted(self, lower: set[str], upper: set[str]) -> Graph:
        """The lower nodes count the lost edges that leave them; the upper, those that enter."""
        kept = lower | upper
        nodes = {node.id: replace(node) for node in self.nodes if node.id in kept}
        part = Graph(self.kind, self.is_tree, list(nodes.values()))
        for edge in self.edges:
            if edge.source in kept and edge.target in kept:
                part.edges.append(edge)
            elif edge.source in lower:
                nodes[edge.source].hidden += 1
            elif edge.target in upper:
                nodes[edge.target].hidden += 1
        return part

    def as_json(self) -> dict[str, object]:
        keys = ("id", "label", "status", "detail", "hidden")
        return {
            "kind": self.kind,
            "nodes": [{key: getattr(node, key) for key in keys} for node in self.nodes],
            "edges": [{"from": e.source, "to": e.target, "label": e.label} for e in self.edges],
        }


def focus(graph: Graph, centres: list[Node], depth: int | None) -> Graph:
    """The nodes within `depth` edges of `centres`; by default, as many as stay readable.

    A tree also keeps the way to its root. Otherwise a path runs with the edges or against them,
    never both, since all that shares a lemma with a theorem says little about it.
    """
    forward: dict[str, list[str]] = {}
    backward: dict[str, list[str]] = {}
    for edge in graph.edges:
        forward.setdefault(edge.source, []).append(edge.target)
        backward.setdefault(edge.target, []).append(edge.source)
    start = {node.id for node in centres}
    lower, upper = set(start), set(start)
    levels = dict.fromkeys(start, 0)
    below, above = _rings(start, forward), _rings(start, backward)
    if graph.is_tree:
        lower.update(*above)
    for distance in range(len(graph.nodes) if depth is None else depth):
        down, up = next(below, set()), next(above, set())
        is_too_many = depth is None and len(lower | upper | down | up) > READABLE_NODES
        if not (down or up) or (distance and is_too_many):
            break
        levels = dict.fromkeys(up, -1 - distance) | dict.fromkeys(down, 1 + distance) | levels
        lower |= down
        upper |= up
    part = graph.restricted(lower, upper)
    for node in part.nodes:
        node.in_focus = node.id in start
    if not graph.is_tree and len(part.edges) > READABLE_EDGES:
        _thin_out(part, levels)
    return part


def _thin_out(graph: Graph, levels: dict[str, int]) -> None:
    """Keep only the edges that lie on a shortest path from the focus, or to it."""
    nodes = {node.id: node for node in graph.nodes}
    edges, graph.edges = graph.edges, []
    for edge in edges:
        source, target = levels[edge.source], levels[edge.target]
        if source + 1 == target or 0 in (source, target):
            graph.edges.append(edge)
        else:
            nodes[edge.source if source > 0 else edge.target].hidden += 1


def _rings(start: set[str], neighbours: dict[str, list[str]]) -> Iterator[set[str]]:
    """The nodes at distance 1, 2, ... from `start`."""
    seen, ring = set(start), start
    while ring := {other for node in ring for other in neighbours.get(node, [])} - seen:
        seen |= ring
        yield ring
