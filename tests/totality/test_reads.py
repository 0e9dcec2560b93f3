"""The cache relies on each check reading the signature in ways that the journal records."""

import ast

from support import NAT, ROOT, load

from lfpy.running.stack import run_deep

# Where the unrecorded reads are defined, or made only as a directive is recorded.
EXEMPT = {"kernel/subordination.py", "kernel/statements.py"}
UNRECORDED = {"below", "precedes", "members", "edges", "_entries", "time"}


def unrecorded(tree):
    calls = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    attributes = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
    return [
        node.attr
        for node in attributes
        if isinstance(node.ctx, ast.Load)
        if node.attr in UNRECORDED or (node.attr == "clauses" and node not in calls)
    ]


def test_no_check_reads_behind_the_journal():
    folder = ROOT / "totality"
    found = {
        path.relative_to(folder).as_posix(): unrecorded(ast.parse(path.read_text("utf-8")))
        for path in folder.rglob("*.py")
    }
    # `Facts.is_later` notes its own read.
    assert {name: reads for name, reads in found.items() if reads and name not in EXEMPT} == {
        "facts.py": ["time", "time"]
    }


def test_a_proof_reads_the_constructors_that_it_splits_and_no_others():
    text = NAT + "bit : type. p : nat -> bit -> type. %mode p +N +B. - : p z B. - : p (s N) B. "
    session, _ = load(text + "%worlds () (p _ _). %total {} (p _ _).")
    development, job = session.state.development, session.state.steps[-1].jobs[-1]
    development.journal.reads = reads = {}
    run_deep(lambda: job.run(session.state.facts))
    assert {key.name for place, key in reads if place is development.signature} == {"nat", "p"}
