"""`%where`: the values that some constants of a signature have in one copy of it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lfpy.development.contents import Development
from lfpy.elaborate.failures import FollowOn
from lfpy.elaborate.reconstruction import Reconstruction
from lfpy.kernel.substitution import expose
from lfpy.kernel.terms import Constant, Lam, Pi, Term, is_family
from lfpy.loader.modules.components import Template
from lfpy.loader.modules.namespaces import Namespaces
from lfpy.syntax.declarations import Instance, Word
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.fixity import TermReader
from lfpy.syntax.scope import Broken
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Expr, Name
from lfpy.unify.unknowns import Context


@dataclass
class Value:
    expr: Expr
    span: Span


def read_values(
    spaces: Namespaces, template: Template, instances: list[Instance]
) -> dict[Constant, Value]:
    """Their names are resolved in the scope of the directive, outside the signature."""
    values: dict[Constant, Value] = {}
    if not instances:
        return values
    members = dict(template.components.members())
    spaces.spend(len(members))
    declared = {constant for constant in template.constants if constant.definition is None}
    for instance in instances:
        for constant, value in _pairs(spaces, template, members, declared, instance):
            if constant in values:
                raise reject("type", f"`{constant.name}` is given two values", instance.path.span)
            values[constant] = value
    return values


def _pairs(
    spaces: Namespaces,
    template: Template,
    members: dict[str, object],
    declared: set[Constant],
    instance: Instance,
) -> Iterator[tuple[Constant, Value]]:
    path, tokens, (first, stop) = instance.path, instance.tokens, instance.value
    span = tokens.span(first, stop)
    if not instance.is_structure:
        expr = TermReader(tokens, spaces.state.development.scope).read(first, stop)
        yield _declared(members.get(path.text), declared, path), Value(expr, span)
        return
    ours = template.components
    for name in path.text.split("."):
        if name not in ours.structures:
            raise reject("type", f"this signature has no structure `{path.text}`", path.span)
        ours = ours.structures[name]
    theirs = dict(spaces.structure(Word(span.text, span)).members())
    spaces.spend(len(theirs))
    seen: dict[Constant, object] = {}
    for name, constant in ours.members():
        spaces.spend(1)
        if not isinstance(constant, Constant) or constant not in declared:
            continue
        meaning = theirs.get(name)
        if not isinstance(meaning, Constant | Broken):
            message = f"`{span.text}` has no constant `{name}`, which `{path.text}` has"
            raise reject("type", message, span)
        # One constant may have several names, all of which lead to the same value.
        if seen.get(constant) is not meaning:
            seen[constant] = meaning
            yield constant, Value(Name(f"{span.text}.{name}", meaning, span.start, span.end), span)


def _declared(meaning: object, declared: set[Constant], path: Word) -> Constant:
    if isinstance(meaning, Broken):
        raise FollowOn
    if not isinstance(meaning, Constant):
        raise reject("type", f"this signature has no constant `{path.text}`", path.span)
    if meaning not in declared:
        why = "comes from outside this signature" if meaning.definition is None else "is defined"
        raise reject("type", f"`{path.text}` {why}, so it cannot be given a value", path.span)
    return meaning


def elaborate_value(development: Development, constant: Constant, value: Value) -> Term:
    """`value` at the type of `constant`. It must do for all values of the implicit arguments."""
    work = Reconstruction(development, value.span.source, [value.expr])
    work.shapes.check(value.expr, development.shapes.classifier(constant))
    work.shapes.finish()
    type, names = constant.type, []
    context: Context | None = None
    for _ in range(constant.implicit):
        assert isinstance(type, Pi)
        names.append(type.name)
        context, type = Context(context, type.name, type.domain), type.body
    term = work.check(value.expr, type, context)
    for name in reversed(names):
        term = Lam(name, term)
    closed = work.constant(constant.name, constant.type, term)
    if closed.implicit:
        message = f"the value of `{constant.name}` has a free variable, or a part that is left open"
        raise reject("type", message, value.span)
    assert closed.definition is not None
    if is_family(constant) and _is_function_type(closed.definition):
        # Its objects would need eta expansion, and its clauses would become those of another.
        message = f"the family `{constant.name}` cannot be given a function type as its value"
        raise reject("type", message, value.span)
    return closed.definition


def _is_function_type(family: Term) -> bool:
    while isinstance(family, Lam):
        family = family.body
    return isinstance(expose(family), Pi)
