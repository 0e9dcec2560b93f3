"""What import-linter's layers cannot say."""

import ast
from graphlib import TopologicalSorter

from support import ROOT

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for package in ("lfpy", "totality")
    for path in (ROOT / package).rglob("*.py")
    if path.name != "__init__.py"
}


def imported(tree):
    """Those inside functions, and those only for type checking, count too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_no_files_import_each_other_even_by_way_of_others():
    graph = {name: SOURCES.keys() & set(imported(tree)) for name, tree in SOURCES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(SOURCES) > 200


def test_only_the_view_moves_the_journal_for_those_that_read():
    movers = {
        name.split(".")[1]
        for name, tree in SOURCES.items()
        if any(isinstance(node, ast.Attribute) and node.attr == "seek" for node in ast.walk(tree))
    }
    assert movers == {"cache", "goals", "loader", "prover", "running", "view"}
