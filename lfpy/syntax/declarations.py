"""Declarations as they were written. `keyword` is the directive without its `%`."""

from __future__ import annotations

from typing import Final, final

from lfpy.syntax.lexer import Tokens
from lfpy.syntax.scope import Fixity
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Binder, Expr

PROVER_KEYWORDS: Final = ("prove", "establish", "assert")
MODULE_KEYWORDS: Final = ("sig", "struct", "include", "open")


@final
class Word:
    """A name, or `_`, that stands outside any term."""

    def __init__(self, text: str, span: Span) -> None:
        self.text = text
        self.span = span


class Declaration:
    keyword: str
    span: Span  # With the final dot.


@final
class ConstantDeclaration(Declaration):
    """`c : A.` or `c : A = M.` The keyword is empty, `abbrev`, `clause` or `define`."""

    def __init__(self, name: Word, type: Expr | None, body: Expr | None) -> None:
        self.name = name
        self.type = type
        self.body = body


@final
class FixityDeclaration(Declaration):
    def __init__(self, name: Word, fixity: Fixity) -> None:
        self.name = name
        self.fixity = fixity


@final
class NamePreference(Declaration):
    def __init__(self, family: Word, variable: str, parameter: str) -> None:
        self.family = family
        self.variable = variable
        self.parameter = parameter


@final
class Schema:
    """`some {..} block {..}`."""

    def __init__(self, some: list[Binder], entries: list[Binder]) -> None:
        self.some = some
        self.entries = entries


@final
class BlockDeclaration(Declaration):
    """A block if `schema` is given, and the union of `members` if not."""

    def __init__(self, name: Word, schema: Schema | None, members: list[Word]) -> None:
        self.name = name
        self.schema = schema
        self.members = members


@final
class Call:
    """A call pattern, `(family X _ Y)`."""

    def __init__(self, family: Word, args: list[Word], span: Span) -> None:
        self.family = family
        self.args = args
        self.span = span


@final
class WorldsDeclaration(Declaration):
    def __init__(self, blocks: list[Word], calls: list[Call]) -> None:
        self.blocks = blocks
        self.calls = calls


@final
class ModeSpec:
    """`family +X -Y`, or, if `type` is given, `+{x:A} -{y:B} family x y` as one Pi type."""

    def __init__(
        self, family: Word | None, type: Expr | None, signs: list[str], names: list[Word]
    ) -> None:
        self.family = family
        self.type = type
        self.signs = signs  # Each is `+`, `-`, `-1` or `*`.
        self.names = names


@final
class ModeDeclaration(Declaration):
    """`%mode`, `%covers` or `%unique`."""

    def __init__(self, specs: list[ModeSpec]) -> None:
        self.specs = specs


@final
class OrderSpec:
    """`form` is `argument` (with `names`), or `lexicographic` or `simultaneous` (with `parts`)."""

    def __init__(self, form: str, names: list[Word], parts: list[OrderSpec], span: Span) -> None:
        self.form = form
        self.names = names
        self.parts = parts
        self.span = span


@final
class OrderDeclaration(Declaration):
    """`%terminates` or `%total`."""

    def __init__(self, order: OrderSpec, calls: list[Call]) -> None:
        self.order = order
        self.calls = calls


@final
class ReducesDeclaration(Declaration):
    def __init__(self, left: OrderSpec, relation: str, right: OrderSpec, calls: list[Call]) -> None:
        self.left = left
        self.relation = relation
        self.right = right
        self.calls = calls


@final
class NamesDeclaration(Declaration):
    """A directive that only lists names. Those of `%subord` come in pairs."""

    def __init__(self, names: list[Word]) -> None:
        self.names = names


@final
class QueryDeclaration(Declaration):
    """`%query` or `%querytabled`. A bound of `None` is `*`."""

    def __init__(
        self, expected: int | None, tries: int | None, proof: Word | None, goal: Expr
    ) -> None:
        self.expected = expected
        self.tries = tries
        self.proof = proof
        self.goal = goal


@final
class SolveDeclaration(Declaration):
    def __init__(self, defines: list[ConstantDeclaration], name: Word, goal: Expr) -> None:
        self.defines = defines
        self.name = name
        self.goal = goal


@final
class TheoremDeclaration(Declaration):
    """The first `implicit` binders are from `forall*`; those after `inputs` are from `exists`."""

    def __init__(
        self, name: Word, schemas: list[Schema], binders: list[Binder], implicit: int, inputs: int
    ) -> None:
        self.name = name
        self.schemas = schemas
        self.binders = binders
        self.implicit = implicit
        self.inputs = inputs


@final
class ProveDeclaration(Declaration):
    """`%prove` or `%establish`. Its bound is not kept: the search has one of its own."""

    def __init__(self, order: OrderSpec, calls: list[Call]) -> None:
        self.order = order
        self.calls = calls


@final
class AssertDeclaration(Declaration):
    def __init__(self, calls: list[Call]) -> None:
        self.calls = calls


@final
class TrustDeclaration(Declaration):
    def __init__(self, inner: Declaration) -> None:
        self.inner = inner


@final
class Instance:
    """`path := M` or `%struct path := B`. After a body, `M` is read once that is closed."""

    def __init__(
        self, path: Word, is_structure: bool, tokens: Tokens, value: tuple[int, int]
    ) -> None:
        self.path = path
        self.is_structure = is_structure
        self.tokens = tokens
        self.value = value  # Its first token, and the one after its last.


@final
class ModuleDeclaration(Declaration):
    """`form` is `opening` or `closing` for the ends of a body, or else what `source` names: a
    `signature` or a `structure`. `%include` and `%open` have no `name`.
    """

    def __init__(
        self, form: str, name: Word | None, source: Word | None, instances: list[Instance]
    ) -> None:
        self.form = form
        self.name = name
        self.source = source
        self.instances = instances


@final
class UnsupportedDeclaration(Declaration):
    """It parses, but lfpy does not implement it."""
