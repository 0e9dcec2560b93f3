import shutil
from xml.etree import ElementTree

import pytest
from support import NAT, load

from lfpy.loader.search_directives import program_of
from lfpy.render import dot
from lfpy.render.derivation import derivation_graph
from lfpy.render.families import Theorems, subordination_graph
from lfpy.render.graph_data import READABLE_NODES, Edge, Graph, GraphError, focus
from lfpy.render.split_tree import coverage_graph
from lfpy.running.stack import run_deep
from lfpy.search.queries import read_query

PLUS = """
plus : nat -> nat -> nat -> type. %mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
"""
LAMBDA = """
tm : type. lam : (tm -> tm) -> tm. app : tm -> tm -> tm.
size : tm -> nat -> type. %mode size +E -N.
size/lam : size (lam E) (s N) <- {x} size x z -> size (E x) N.
"""


def edges(graph):
    labels = {node.id: node.label for node in graph.nodes}
    return [(labels[edge.source], labels[edge.target]) for edge in graph.edges]


def outline(graph):
    labels = {edge.target: edge.label for edge in graph.edges}
    return [(labels.get(n.id), n.label, n.status, n.detail) for n in graph.nodes]


def coverage(text, name):
    state = load(text)[0].state
    return run_deep(lambda: coverage_graph(state, state.development.scope.names.get(name)))


def derivation(text, goal):
    state = load(text)[0].state

    def work():
        solution = next(read_query(program_of(state), goal).solutions(True))
        return derivation_graph(state.development, solution)

    return run_deep(work)


def test_theorems_have_their_status_and_their_uses():
    text = NAT + "".join(
        f"{name} : nat -> type. %mode {name} +N. {clauses} %worlds () ({name} _). {total}\n"
        for name, clauses, total in [
            ("good", "- : good N.", "%total {} (good _)."),
            ("bad", "- : bad z <- good z.", "%total {} (bad _)."),
            ("above", "- : above N <- bad N <- good N <- bad z.", "%total {} (above _)."),
            ("taken", "", "%trustme %total {} (taken _)."),
            ("moded", "- : moded (s N) <- moded N.", ""),
        ]
    )
    session, report = load(text, unsafe=True)
    graph, _ = Theorems(session.state, report).graph()
    assert {node.label: node.status for node in graph.nodes} == {
        "good": "proved",
        "bad": "failed",
        "above": "unproved",
        "taken": "trusted",
        "moded": "unchecked",
    }
    assert edges(graph) == [("bad", "good"), ("above", "good"), ("above", "bad")]


def test_an_assumption_is_no_use_but_its_premise_is():
    session, report = load("""
        a : type. %mode a. b : type. %mode b. c : type. %mode c. d : type. %mode d.
        - : a <- ((b <- c) -> d).
    """)
    assert edges(Theorems(session.state, report).graph()[0]) == [("a", "c"), ("a", "d")]


def test_subordination_leaves_out_implied_edges_and_keeps_cycles():
    session, _ = load("""
        a : type. b : type. c : type. d : type.
        ab : a -> b. bc : b -> c. cb : c -> b. ad : a -> d. cd : c -> d.
        %freeze a.
    """)
    graph = subordination_graph(session.state)
    assert sorted(map("".join, edges(graph))) == ["ab", "bb", "bc", "cb", "cc", "cd"]
    assert [node.status for node in graph.nodes] == ["frozen", "open", "open", "open"]


def test_coverage_names_the_clause_of_each_leaf():
    graph = coverage(NAT + PLUS + "%worlds () (plus _ _ _). %total M (plus M _ _).", "plus")
    assert outline(graph) == [
        (None, "plus N1 N2 _", "split", "split N1 : nat"),
        ("z", "plus z N1 _", "covered", "by plus/z"),
        ("s", "plus (s N1) N2 _", "covered", "by plus/s"),
    ]


def test_coverage_shows_missing_cases_in_red_and_parameters_by_block():
    world = "%block var : block {x : tm} {d : size x z}. %worlds (var) (size _ _)."
    graph = coverage(NAT + LAMBDA + world, "size")
    assert outline(graph)[1:] == [
        ("from var", "size x _", "covered", "by d of var"),
        ("lam", "size (lam E1) _", "covered", "by size/lam"),
        ("app", "size (app E1 E2) _", "missing", "missing"),
    ]
    red = [line for line in dot.draw(graph, "dot").decode().splitlines() if "#cc0000" in line]
    assert len(red) == 1
    assert "size (app E1 E2)" in red[0]


def test_coverage_follows_the_mode_of_a_covers_directive():
    graph = coverage(NAT + PLUS + "%worlds () (plus _ _ _). %covers plus -M -N +P.", "plus")
    assert outline(graph) == [(None, "plus _ _ N3", "covered", "by plus/z")]


def test_a_split_into_no_cases_is_impossible():
    graph = coverage("void : type. f : void -> type. %mode f +X.", "f")
    assert outline(graph) == [(None, "f X1", "impossible", "impossible: there is no X1 : void")]


def test_coverage_needs_a_mode():
    with pytest.raises(GraphError, match="no `%mode`"):
        coverage(NAT, "nat")


def test_a_derivation_shows_what_each_premise_assumes():
    assert outline(derivation(NAT + LAMBDA, "size (lam [y] y) N")) == [
        (None, "size (lam ([y] y)) (s z)", "rule", "by size/lam"),
        ("given x : tm, x1 : size x z", "size x z", "assumption", "by the assumption x1"),
    ]


@pytest.mark.parametrize("rule", ["r : c <- a <- b.", "r : a -> b -> c."])
def test_premises_stand_in_the_order_of_the_source(rule):
    graph = derivation(f"a : type. b : type. c : type. a/ : a. b/ : b. {rule}", "c")
    assert edges(graph) == [("c", "a"), ("c", "b")]


def chain(length, is_tree=False):
    graph = Graph("coverage" if is_tree else "theorems", is_tree)
    for number in range(length):
        graph.add(str(number), "proved", "", [])
    graph.edges = [Edge(f"n{number}", f"n{number + 1}") for number in range(length - 1)]
    return graph


def test_focus_keeps_what_is_near_and_counts_what_is_hidden():
    graph = chain(10)
    graph.edges.append(Edge("n0", "n6"))  # It only shares a lemma with the focus.
    part = focus(graph, [graph.nodes[5]], 2)
    assert {n.label: n.hidden for n in part.nodes} == {"3": 1, "4": 0, "5": 0, "6": 0, "7": 1}
    assert [node.label for node in part.nodes if node.in_focus] == ["5"]


def test_focus_by_default_stays_readable():
    graph = chain(200)
    assert READABLE_NODES - 2 < len(focus(graph, [graph.nodes[100]], None).nodes) <= READABLE_NODES


def test_focus_in_a_tree_keeps_the_way_to_the_root():
    graph = chain(10, is_tree=True)
    assert [node.label for node in focus(graph, [graph.nodes[5]], 1).nodes] == list("0123456")


def test_a_huge_graph_is_refused_as_a_picture_but_not_as_dot():
    graph = chain(dot.MAX_NODES + 1)
    with pytest.raises(GraphError, match="--focus"):
        dot.draw(graph, "svg")
    assert dot.draw(graph, "dot").count(b"->") == dot.MAX_NODES


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_names_stay_text_in_a_picture():
    names = ["<b>x</b>", "a&amp;b", "&lt;", "\\N", "end\\", "a|b", "../x", '"\\"', "node", "λ→"]
    graph = Graph("derivation", is_tree=True)
    for name in names:
        graph.edges.append(Edge("n0", graph.add(name, "rule", "", []).id, name))
    picture = ElementTree.fromstring(dot.draw(graph, "svg"))
    texts = [element.text.strip() for element in picture.findall(".//{*}text")]
    assert sorted(texts) == sorted(names * 2)


def test_clauses_of_one_name_are_told_apart_by_their_lines():
    text = NAT + "f : nat -> type. %mode f +N.\n- : f z.\n- : f (s N) <- f N."
    first, second = "by - (test.elf:6)", "by - (test.elf:7)"
    assert [node.detail for node in coverage(text, "f").nodes[1:]] == [first, second]
    assert [node.detail for node in derivation(text, "f (s z)").nodes] == [second, first]


def test_a_dense_focus_keeps_only_the_shortest_paths():
    graph = chain(12)
    graph.edges = [Edge(f"n{a}", f"n{b}") for a in range(12) for b in range(a + 1, 12)]
    part = focus(graph, [graph.nodes[3]], 1)
    assert len(part.edges) == 11
    assert all("3" in edge for edge in edges(part))
    assert sum(node.hidden for node in part.nodes) == len(graph.edges) - 11
