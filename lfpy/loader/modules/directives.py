"""Carrying out `%sig`, `%struct`, `%include`, `%open`, and the `}` that ends a body."""

from __future__ import annotations

from lfpy.loader.modules.bodies import close_body, open_body
from lfpy.loader.modules.components import Template
from lfpy.loader.modules.copying import copy_signature
from lfpy.loader.modules.instances import read_values
from lfpy.loader.modules.namespaces import Namespaces, namespaces_of
from lfpy.loader.state import State, Step
from lfpy.syntax.declarations import Instance, ModuleDeclaration
from lfpy.syntax.diagnostics import reject


def declare_module(state: State, step: Step, declaration: ModuleDeclaration) -> None:
    spaces, source = namespaces_of(state), declaration.source
    spaces.start_work()
    if declaration.form == "opening":
        open_body(state, declaration)
    elif declaration.form == "closing":
        opening = state.bodies[-1].opening
        step.keyword = opening.keyword
        _use(spaces, step, opening, close_body(state, step), declaration.instances)
    elif declaration.form == "signature":
        assert source is not None
        _use(spaces, step, declaration, spaces.signature(source), declaration.instances)
    else:
        assert source is not None
        structure, name = spaces.structure(source), declaration.name
        if name is None:
            spaces.open(structure, step.span)
        elif name.text != "_":
            spaces.declare_structure(name.text, structure, name.span)
    spaces.end_work()


def _use(
    spaces: Namespaces,
    step: Step,
    directive: ModuleDeclaration,
    template: Template,
    instances: list[Instance],
) -> None:
    """Do with `template` what `directive` asks."""
    state, name = spaces.state, directive.name
    values = read_values(spaces, template, instances)
    if name is None:
        spaces.open(copy_signature(state, step, template, "", values), step.span)
    elif directive.keyword == "struct":
        structure = copy_signature(state, step, template, f"{name.text}.", values)
        if name.text != "_":
            spaces.declare_structure(name.text, structure, name.span)
    else:
        if name.text in spaces.signatures:
            raise reject("type", f"there is already a signature `{name.text}`", name.span)
        if values:
            # It means `{ %include S %where {...}. }`, so the values are checked now.
            open_body(state, directive)
            spaces.open(copy_signature(state, step, template, "", values), step.span)
            template = close_body(state, step)
        if name.text != "_":
            spaces.journal.put(spaces.signatures, name.text, template)
