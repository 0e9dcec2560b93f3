"""From a graph to DOT, and through Graphviz to a picture."""

from __future__ import annotations

import os
import shutil
import subprocess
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
# What a whole file of each format holds, first and last.
_MARKS = {"svg": (b"<svg", b"</svg>"), "png": (b"\x89PNG", b"IEND"), "pdf": (b"%PDF", b"%%EOF")}
# Many times what a layout takes, since the machine may be slow or busy.
_SECONDS, _SECONDS_FOR_AN_EDGE = 20.0, 0.25


class TooSlowError(GraphError):
    """`dot` was stopped."""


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
    seconds = _SECONDS + _SECONDS_FOR_AN_EDGE * len(graph.edges)
    picture = _run_dot(draw(graph, "dot"), format, seconds)
    if not all(mark in picture for mark in _MARKS[format]):
        raise GraphError(f"{_program()} did not write a whole {format.upper()} picture")
    return picture


def _run_dot(source: bytes, format: str, seconds: float) -> bytes:
    # The `graphviz` package would wait for ever.
    command = [shutil.which("dot") or "dot", f"-T{format}"]
    try:
        done = subprocess.run(
            command, input=source, capture_output=True, timeout=seconds, check=False
        )
    except subprocess.TimeoutExpired:
        raise TooSlowError(f"{_program()} was stopped after {seconds:.0f} s") from None
    except OSError as error:
        # A program whose interpreter or loader is missing is "not found" too.
        if isinstance(error, FileNotFoundError) and not shutil.which("dot"):
            raise GraphError(f"{INSTALL}. A .dot file needs no Graphviz") from None
        raise GraphError(f"{_program()} cannot be run: {error.strerror}") from None
    if done.returncode:
        how = f"status {done.returncode}" if done.returncode > 0 else f"signal {-done.returncode}"
        said = visible(textwrap.shorten(done.stderr.decode(errors="replace"), 500))
        raise GraphError(f"{_program()} failed with {how}{f': {said}' if said else ''}")
    return done.stdout


def _program() -> str:
    path = shutil.which("dot") or shutil.which("dot", os.F_OK)
    return f"Graphviz's `dot` ({path})" if path else "Graphviz's `dot`"
