"""`lfpy graph`."""

from __future__ import annotations

import argparse
import os
import sys

from lfpy.cli import loading
from lfpy.cli.naming import REFUSED_NAME, complain
from lfpy.elaborate.failures import Failure, FollowOn
from lfpy.kernel.budget import LimitError
from lfpy.loader.state import State
from lfpy.render import dot
from lfpy.render.families import Theorems, subordination_graph
from lfpy.render.graph_data import READABLE_NODES, Graph, GraphError, focus
from lfpy.render.split_tree import coverage_graph
from lfpy.running.hint_trials import diagnose_goal
from lfpy.running.named_families import ArgumentError, declared_family, suggestion
from lfpy.syntax.decoding import from_text
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.source import Span
from lfpy.verdicts.report import Report

KINDS = ("theorems", "subordination", "coverage", "derivation")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    loading.add_paths(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="a .dot, .svg, .png or .pdf file (default: print DOT)",
    )
    parser.add_argument("--family", metavar="F", help="the family whose coverage is drawn")
    parser.add_argument("-q", "--query", metavar="GOAL", help="the goal whose derivation is drawn")
    parser.add_argument("--focus", metavar="NAME", help="draw only what is near this name")
    parser.add_argument(
        "--depth",
        type=loading.positive,
        metavar="N",
        help="how many edges to follow from the focus, or from the root of a tree",
    )
    parser.add_argument("--json", action="store_true", help="print the graph as one JSON object")
    loading.add_load_options(parser)


def run(arguments: argparse.Namespace) -> int:
    format = _check_arguments(arguments)
    session, report = loading.load(arguments, arguments.paths)
    state, diagnostics = session.state, list(report.diagnostics)
    graph, problem = None, ""
    try:
        # A picture of what little was read would only replace a good one.
        if report.ok or state.development.signature.constants:
            graph = _narrow(_build(state, report, arguments), arguments)
            _write(graph, format, arguments)
    except ArgumentError as error:
        loading.print_diagnostics(diagnostics)
        complain(str(error))
        return 2
    except GraphError as error:
        problem = str(error)
    except FollowOn:
        problem = REFUSED_NAME
    except (Failure, LimitError, RejectedError) as error:
        text = from_text("<query>" if arguments.query else "<family>", _subject(arguments))
        diagnostics += diagnose_goal(error, state, Span(text, 0, len(text.text)))
    ok = graph is not None and report.ok and not problem
    if arguments.json:
        data = (graph or Graph(arguments.kind)).as_json()
        loading.print_json({"ok": ok, **data, "diagnostics": loading.diagnostics_json(diagnostics)})
    else:
        loading.print_diagnostics(diagnostics)
    if problem:
        complain(problem)
    return 0 if ok else 1


def _subject(arguments: argparse.Namespace) -> str:
    return str(arguments.query or arguments.family or "")


def _check_arguments(arguments: argparse.Namespace) -> str:
    """Refuse what cannot work before a long load. Returns the format of the output."""
    for kind, flag, value in [
        ("coverage", "--family", arguments.family),
        ("derivation", "-q", arguments.query),
    ]:
        if arguments.kind == kind and value is None:
            arguments.usage_error(f"a {kind} graph needs {flag}")
        if arguments.kind != kind and value is not None:
            arguments.usage_error(f"{flag} is only for a {kind} graph; see --focus")
    if arguments.depth and arguments.focus is None and arguments.kind in KINDS[:2]:
        arguments.usage_error(f"--depth needs --focus in a {arguments.kind} graph")
    if arguments.output is None:
        return "dot"
    format = os.path.splitext(arguments.output)[1][1:].lower()
    if format not in dot.FORMATS:
        arguments.usage_error("the output file must end in .dot, .svg, .png or .pdf")
    folder = os.path.dirname(arguments.output)
    if folder and not os.path.isdir(folder):
        arguments.usage_error(f"there is no folder {folder!r} for the output file")
    return str(format)


def _build(state: State, report: Report, arguments: argparse.Namespace) -> Graph:
    if arguments.kind == "theorems":
        return Theorems(state, report).graph()[0]
    if arguments.kind == "subordination":
        return subordination_graph(state)
    if arguments.kind == "coverage":
        return coverage_graph(state, declared_family(state, arguments.family))
    from lfpy.loader.search_directives import program_of
    from lfpy.render.derivation import derivation_graph
    from lfpy.search.queries import read_query

    for solution in read_query(program_of(state), arguments.query).solutions(proofs=True):
        return derivation_graph(state.development, solution)
    raise GraphError("the query has no solution, so there is no derivation to draw")


def _narrow(graph: Graph, arguments: argparse.Namespace) -> Graph:
    name = arguments.focus
    if name is None:
        return graph if arguments.depth is None else focus(graph, graph.nodes[:1], arguments.depth)
    centres = [node for node in graph.nodes if name and name in node.names]
    if not centres and name == arguments.family:
        centres = graph.nodes[:1]
    if not centres:
        known = [known for node in graph.nodes for known in node.names]
        raise ArgumentError(f"there is no `{name}` in this graph{suggestion(name, known)}")
    return focus(graph, centres, arguments.depth)


def _write(graph: Graph, format: str, arguments: argparse.Namespace) -> None:
    if arguments.output is not None:
        picture = dot.draw(graph, format)
        try:
            with open(arguments.output, "wb") as file:
                file.write(picture)
        except OSError as error:
            raise GraphError(f"cannot write `{arguments.output}`: {error.strerror}") from None
        if format != "dot" and len(graph.nodes) > 4 * READABLE_NODES:
            advice = "`--focus NAME` and `--depth N` draw a part"
            print(f"note: this picture has {len(graph.nodes):,} nodes; {advice}", file=sys.stderr)
    elif not arguments.json:
        sys.stdout.buffer.write(dot.draw(graph, format))
