"""From a graph to DOT, and through Graphviz to a picture."""

from __future__ import annotations

import textwrap

import graphviz  # type: ignore[import-untyped]

from lfpy.explain.output.as_text import visible
from lfpy.render.graph_data import Graph, GraphError, Node

FORMATS = ("dot", "svg", "png", "pdf")
# The time of a layout grows much faster than the graph, and nobody can read a larger one.
MAX_EDGES = 1_000
MAX_NODES = 1_000
INSTALL = (
    "Graphviz's `dot` program is not on the PATH; install it with `apt install graphviz`,"
    " `brew install graphviz` or `winget install graphviz`"
)

_GREEN, _YELLOW = ("#dff3e3", "#2e7d43"), ("#fff3c4", "#a37a00")
_RED, _ORANGE = ("#ffd6d6", "#cc0000"), ("#ffe3c9", "#c25e00")
_GREY, _BLUE, _WHITE = ("#f0f0f0", "#808080"), ("#e3edfb", "#3566a8"), ("#ffffff", "#555555")
_COLOURS = {
    "proved": _GREEN,
    "trusted": _YELLOW,
    "failed": _RED,
    "unproved": _ORANGE,
    "unchecked": _GREY,
    "frozen": _BLUE,
    "open": _WHITE,
    "split": _WHITE,
    "covered": _GREEN,
    "impossible": _GREY,
    "missing": _RED,
    "rule": _BLUE,
    "assumption": _YELLOW,
    "unknown": _GREY,
}
_DIRECTIONS = {"theorems": "LR", "subordination": "LR", "coverage": "LR", "derivation": "BT"}
_LINE_WIDTH = 56


def _text(*paragraphs: str) -> str:
    """A label that shows just these words. Graphviz reads `\\`, `&` and `<...>` in one."""
    lines = [
        line
        for paragraph in paragraphs
        for line in textwrap.wrap(
            visible(paragraph), _LINE_WIDTH, max_lines=6, placeholder=" ...", break_on_hyphens=False
        )
    ]
    escaped = [line.replace("\\", "\\\\").replace("&", "&amp;") for line in lines]
    return "\\n".join(escaped)


def _attributes(node: Node) -> dict[str, str]:
    fill, border = _COLOURS[node.status]
    hidden = f"(+{node.hidden:,} not shown)" if node.hidden else ""
    attributes = {
        "label": graphviz.nohtml(_text(node.label, node.detail, hidden)),
        "fillcolor": fill,
        "color": border,
        "class": node.status,
    }
    if node.in_focus:
        attributes["penwidth"] = "2.5"
    if node.link:
        attributes |= {"href": node.link, "tooltip": node.status}
    return attributes


def _digraph(graph: Graph) -> graphviz.Digraph:
    font = {"fontname": "Helvetica", "fontsize": "11"}
    drawing = graphviz.Digraph(graph.kind)
    drawing.attr(rankdir=_DIRECTIONS[graph.kind], nodesep="0.18", ranksep="0.4", pad="0.15")
    # The margin leaves room for a viewer whose font is wider than the one that was measured.
    drawing.attr("node", shape="box", style="rounded,filled", height="0.3", margin="0.14,0.06")
    drawing.attr("node", **font)
    drawing.attr("edge", color="#777777", arrowsize="0.7", **font)
    if graph.is_tree:
        drawing.attr(ordering="out")
    if graph.kind == "derivation":
        drawing.attr("edge", dir="back")
    if len(graph.edges) > MAX_EDGES // 5:
        drawing.attr(nslimit="2", mclimit="0.3")
    for node in graph.nodes:
        drawing.node(node.id, **_attributes(node))
    for edge in graph.edges:
        label = graphviz.nohtml(f" {_text(edge.label)} ") if edge.label else None
        drawing.edge(edge.source, edge.target, label)
    return drawing


def is_drawable(graph: Graph) -> bool:
    return len(graph.nodes) <= MAX_NODES and len(graph.edges) <= MAX_EDGES


def draw(graph: Graph, format: str) -> bytes:
    """The contents of a file in one of `FORMATS`."""
    if format == "dot":
        return str(_digraph(graph).source).encode()
    if not is_drawable(graph):
        raise GraphError(
            f"a graph of {len(graph.nodes):,} nodes and {len(graph.edges):,} edges is too large"
            " to lay out; choose a part with `--focus NAME` or `--depth N`, or write a .dot file"
        )
    try:
        return bytes(_digraph(graph).pipe(format=format, quiet=True))
    except graphviz.ExecutableNotFound:
        raise GraphError(f"{INSTALL}. A .dot file needs no Graphviz") from None
    except graphviz.CalledProcessError as failure:
        reason = (failure.stderr or b"").decode(errors="replace").strip()
        raise GraphError(f"Graphviz failed: {reason or f'status {failure.returncode}'}") from None
