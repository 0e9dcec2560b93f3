"""The directives that concern only names and subordination."""

from __future__ import annotations

from lfpy.development.contents import Development
from lfpy.elaborate.constants import permit
from lfpy.elaborate.lookup import constant_named, family_named
from lfpy.kernel.terms import Constant, family_of, is_family
from lfpy.syntax.declarations import FixityDeclaration, NamePreference, NamesDeclaration, Word
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.telescope import telescope_of


def declare_fixity(development: Development, declaration: FixityDeclaration) -> None:
    constant = constant_named(development, declaration.name)
    explicit = len(telescope_of(constant).domains) - constant.implicit
    needed = declaration.fixity.arity
    if explicit < needed:
        form = declaration.keyword
        message = f"`%{form}` needs {needed} explicit argument{'s' if needed > 1 else ''}"
        message += f", but `{constant.name}` takes {explicit}"
        raise reject("type", message, declaration.name.span)
    development.scope.fixities.set(constant, declaration.fixity)


def declare_names(development: Development, declaration: NamePreference) -> None:
    family = constant_named(development, declaration.family)
    if not is_family(family):
        message = f"`{family.name}` is an object, not a type family"
        raise reject("type", message, declaration.family.span)
    development.scope.stems.set(family, (declaration.variable, declaration.parameter))


def underlying_families(development: Development, words: list[Word]) -> list[Constant]:
    """A defined family stands for the family that it ends in."""
    return [family_of(family_named(development, word).atom) for word in words]


def declare_subordination(development: Development, declaration: NamesDeclaration) -> None:
    families = underlying_families(development, declaration.names)
    for at in range(0, len(families), 2):
        edges = development.subordination.add_edge(families[at], families[at + 1])
        permit(development, edges)
