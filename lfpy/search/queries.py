"""Queries: from text to solutions.

    query = read_query(program, "plus (s z) z N")
    for solution in query.solutions():
        print(solution.texts["N"])

A loop that ends has seen every solution; a search that is cut short raises `LimitError`. A faulty
query raises what a faulty declaration does, and `lfpy.loader.jobs.diagnose` puts both into words.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import final

from lfpy.elaborate.reconstruction import Reconstruction
from lfpy.kernel.terms import TYPE, Term, target
from lfpy.search.answers import Solution
from lfpy.search.engine import Search, Supervisor, supervisor_for
from lfpy.search.program import Program
from lfpy.search.tabling import TabledSearch
from lfpy.search.tracing import dead_end_note
from lfpy.syntax import lexer
from lfpy.syntax.declarations import QueryDeclaration, Word
from lfpy.syntax.decoding import from_text
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.reader import read_declaration
from lfpy.syntax.source import Source, Span
from lfpy.syntax.surface import Expr


def reconstruct_goal(work: Reconstruction, expr: Expr) -> Term:
    """The second phase for a goal, which must be a type."""
    goal = work.classifier(expr, None)
    if target(goal) is TYPE:
        span = Span(work.source, expr.start, expr.end)
        raise reject("type", "a goal must be a type, but this is a kind", span)
    return goal


@final
class Query:
    """A reconstructed goal. `variables` are the unknowns that it names, in order of appearance."""

    def __init__(self, program: Program, source: Source, expr: Expr, proof: Word | None) -> None:
        work = Reconstruction(program.development, source, [expr], True)
        work.shapes.classifier(expr)
        work.shapes.finish()
        self.program = program
        self.span = Span(source, expr.start, expr.end)
        self.written = expr
        self.goal = reconstruct_goal(work, expr)
        self.store = work.store
        self.variables = {name: work.variable(name) for name in work.shapes.free}
        self.proof_name = "" if proof is None else proof.text
        if proof is not None and proof.text in self.variables:
            message = f"`{proof.text}` names the proof, so it cannot occur in the goal"
            raise reject("type", message, proof.span)
        self._mark = self.store.mark()

    def reset(self) -> None:
        """End the current search, and free what it holds."""
        self.store.undo(self._mark)

    def search(self, proofs: bool = False) -> Search:
        """Start afresh, with a full budget. Any earlier search of this query is over."""
        self.reset()
        self.store.budget = self.program.budget()
        search = Search(self.program, self.store, self.goal, proofs, self.written)
        search.supervisor = supervisor_for(self.program, self.store, self.variables)
        return search

    def solution(self, proof: Term | None) -> Solution:
        """What the store holds now."""
        scope = self.program.development.scope
        return Solution(self.store, scope, self.goal, self.variables, proof, self.proof_name)

    def solutions(
        self, proofs: bool = False, supervisor: Supervisor | None = None
    ) -> Iterator[Solution]:
        """Proof terms are built if `proofs`, or if the query names its proof."""
        proofs = proofs or self.proof_name != ""
        search = self.search(proofs)
        search.supervisor = supervisor or search.supervisor
        while search.advance():
            yield self.solution(search.proof() if proofs else None)

    def tabled_solutions(self, proofs: bool = False) -> Iterator[Solution]:
        """As `solutions`, with tables for the families that are `%tabled`."""
        proofs = proofs or self.proof_name != ""
        tabled = TabledSearch(self.search(proofs))
        while tabled.advance():
            yield self.solution(tabled.search.proof() if proofs else None)

    def dead_end_note(self) -> list[str]:
        """If it has no solution, at most one note on where the search gets stuck."""
        self.reset()
        return dead_end_note(self.program, self.store, self.goal, self.written, set(self.variables))


def read_query(program: Program, text: str, path: str = "<query>") -> Query:
    """`text` is `A` or `X : A`, with or without a final dot."""
    source = from_text(path, text)
    written = lexer.tokenize(source)
    if written.count_before_dot() == 0:
        raise reject("syntax", "the query is empty", Span(source, 0, len(source.text)))
    tokens = written.between(["%query", "*", "*"])
    node = parse_declaration(tokens, 0)
    if tokens.kinds[node.stop] != lexer.END:
        span = tokens.span(node.stop, len(tokens.kinds))
        raise reject("syntax", "a query is one goal, but there is more after its `.`", span)
    declaration = read_declaration(tokens, node, program.development.scope)
    assert isinstance(declaration, QueryDeclaration)
    return Query(program, source, declaration.goal, declaration.proof)
