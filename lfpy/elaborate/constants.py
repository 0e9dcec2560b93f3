"""Declaring constants, definitions and blocks."""

from __future__ import annotations

from lfpy.development.contents import Block, BlockUnion, Development, Origin
from lfpy.elaborate.failures import Failure, Frozen, LeftFree
from lfpy.elaborate.lookup import blocks_named
from lfpy.elaborate.narrowing import Narrowing
from lfpy.elaborate.reconstruction import Reconstruction
from lfpy.elaborate.strictness import strictness_fault
from lfpy.kernel.budget import LimitError
from lfpy.kernel.terms import Constant, Term, family_of, is_family
from lfpy.syntax.declarations import (
    BlockDeclaration,
    ConstantDeclaration,
    Schema,
    TheoremDeclaration,
    Word,
)
from lfpy.syntax.diagnostics import Offer, inserted, reject
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Binder, Expr, TypeWord, quantify
from lfpy.unify.shapes import KIND_SHAPE, settle
from totality.kernel.subordination import Edge


def terms_of(declaration: ConstantDeclaration) -> list[Expr]:
    return [expr for expr in (declaration.type, declaration.body) if expr is not None]


def approximate(work: Reconstruction, declaration: ConstantDeclaration) -> None:
    """The first phase, for `c : A`, `c : A = M` or `c = M`."""
    shapes, body = work.shapes, declaration.body
    if declaration.type is not None:
        expected = shapes.classifier(declaration.type)
        if body is not None:
            shapes.check(body, expected)
    elif body is not None and settle(shapes.infer(body)) is KIND_SHAPE:
        raise shapes.error("a kind cannot be given a name", body)


def reconstruct(work: Reconstruction, declaration: ConstantDeclaration) -> tuple[Term, Term | None]:
    """The second phase: the type and the body, which may hold unknowns."""
    body = declaration.body
    if declaration.type is None:
        assert body is not None
        term, type = work.infer(body, None)
        return type, term
    type = work.classifier(declaration.type, None)
    return type, None if body is None else work.check(body, type, None)


def _attempt(work: Reconstruction, declaration: ConstantDeclaration) -> Constant:
    approximate(work, declaration)
    work.shapes.finish()
    type, body = reconstruct(work, declaration)
    return work.constant(declaration.name.text, type, body)


def _narrowly_if_possible(work: Reconstruction, declaration: ConstantDeclaration) -> Constant:
    """Only an attempt that narrows nothing may refuse, unless it is too large to make."""
    narrowing = work.narrowing = Narrowing(work.store, work.development.subordination)
    try:
        return _attempt(work, declaration)
    except Failure as failure:
        if narrowing.first_rank < 0:
            raise
        again = Reconstruction(work.development, work.source, terms_of(declaration))
        try:
            return _attempt(again, declaration)
        except LimitError as limit:
            raise (limit if type(failure) is Failure else failure) from None


def elaborate_constant(development: Development, declaration: ConstantDeclaration) -> Constant:
    work = Reconstruction(development, declaration.span.source, terms_of(declaration))
    constant = _narrowly_if_possible(work, declaration)
    if constant.definition is not None:
        constant.abbreviation = declaration.keyword == "abbrev"
        if not constant.abbreviation:
            fault = strictness_fault(constant.definition, work.store.budget)
            if fault:
                error = reject("type", f"this definition is not strict: {fault}", declaration.span)
                advice = "write `%abbrev` before it, to expand it at each use"
                error.diagnostic.offers.append(
                    Offer(advice, [inserted(declaration.span, "%abbrev ")])
                )
                raise error
    return constant


def elaborate_classifier(development: Development, name: str, expr: Expr, span: Span) -> Constant:
    """A constant of the type or kind `expr`. It is not installed."""
    work = Reconstruction(development, span.source, [expr])
    work.shapes.classifier(expr)
    work.shapes.finish()
    return work.constant(name, work.classifier(expr, None))


def install(
    development: Development, constant: Constant, origin: Origin | None, is_clause: bool = False
) -> None:
    """Add `constant` to the signature. If freezing forbids it, that is raised afterwards."""
    development.signature.add(constant, is_clause)
    development.scope.names.set(constant.name, constant)
    if origin is not None:
        development.origins[constant] = origin
    edges = development.subordination.catch_up()
    if is_family(constant):
        if constant.definition is not None and not constant.abbreviation:
            development.aliases.set(family_of(constant.definition), True)
    elif constant.definition is None:
        family = family_of(constant.type)
        if development.freezing.is_frozen(family):
            raise Frozen(family, constant)
    permit(development, edges)


def permit(development: Development, edges: list[Edge]) -> None:
    """Refuse a new edge into a frozen family."""
    for lower, upper in edges:
        if development.freezing.is_frozen(upper):
            # A family is always within itself, so such an edge changes nothing that was proved.
            if lower is not upper or not development.is_extended:
                raise Frozen(upper, None, lower)
            development.lifts += 1


def _closed_kind(
    development: Development, name: str, binders: list[Binder], span: Span
) -> Constant:
    """A family of kind `{binders} type`, in which nothing may be left to quantify."""
    constant = elaborate_classifier(
        development, name, quantify(binders, TypeWord(span.end, span.end)), span
    )
    if constant.implicit:
        raise LeftFree(constant)
    return constant


def _block(
    development: Development, name: Word, schema: Schema, span: Span
) -> tuple[Block, Constant]:
    binders = schema.some + schema.entries
    constant = _closed_kind(development, name.text, binders, span)
    origin = Origin(span, name.span, quantify(binders, TypeWord(span.end, span.end)))
    return Block(name.text, constant.type, len(schema.some), origin), constant


def elaborate_theorem(
    development: Development, declaration: TheoremDeclaration
) -> tuple[Constant, list[Block]]:
    """The family, and the blocks of its `forallG`, which go by its name. None is installed."""
    name, span = declaration.name, declaration.span
    blocks = [_block(development, name, schema, span)[0] for schema in declaration.schemas]
    constant = _closed_kind(development, name.text, declaration.binders, span)
    constant.implicit = declaration.implicit
    return constant, blocks


def register_block(development: Development, block: Block) -> None:
    permit(development, development.subordination.add_block(block.schema, block.telescope.domains))


def declare_block(development: Development, declaration: BlockDeclaration) -> Constant | None:
    """Install a block or a union. For a block, returns a family whose kind is its telescope."""
    name, span, schema = declaration.name, declaration.span, declaration.schema
    if schema is None:
        blocks = blocks_named(development, declaration.members)
        union = BlockUnion(name.text, blocks, Origin(span, name.span, None))
        development.scope.names.set(name.text, union)
        return None
    block, constant = _block(development, name, schema, span)
    development.scope.names.set(name.text, block)
    register_block(development, block)
    return constant
