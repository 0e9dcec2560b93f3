"""Opening and closing the body of a signature.

Its declarations are steps like any others. When it closes, its constants keep their places, so
the jobs and theorems of the body stay valid, but they lose their names and leave outer families.
"""

from __future__ import annotations

from lfpy.kernel.budget import LimitError
from lfpy.kernel.terms import Constant, family_of, is_family, target
from lfpy.loader.modules.components import Body, Structure, Template
from lfpy.loader.modules.namespaces import MAX_NESTING, namespaces_of
from lfpy.loader.state import State, Step
from lfpy.syntax.declarations import ModuleDeclaration
from lfpy.syntax.diagnostics import Diagnostic, reject
from lfpy.syntax.scope import Broken
from lfpy.syntax.source import Span
from totality.kernel.subordination import Growth


def open_body(state: State, opening: ModuleDeclaration) -> None:
    if len(state.bodies) >= MAX_NESTING:
        raise LimitError(f"signatures are nested more than {MAX_NESTING} deep")
    journal, constants = state.development.journal, state.development.signature.constants
    journal.append(state.bodies, Body(opening, journal.position, len(constants)))


def note_components(state: State, step: Step) -> None:
    """Take in what `step`, which stands in a body and is no directive of modules, has declared."""
    if step.keyword == "use":
        raise reject("type", "`%use` cannot stand inside a signature", step.span)
    spaces = namespaces_of(state)
    for name in reversed(spaces.names_set_since(step.position)):
        spaces.note(name, spaces.names.get(name), step.span)


def unclosed(state: State, end: Span) -> Diagnostic:
    span = state.bodies[-1].opening.span
    found = Diagnostic("syntax", "this signature is never closed by `}.`", span)
    found.related.append((end, "the file ends here"))
    return found


def abandon_bodies(state: State, span: Span) -> None:
    """Close what an earlier text left open, when its load was given up half way."""
    namespaces_of(state).start_work()
    while state.bodies:
        close_body(state, Step(span, 0))


def close_body(state: State, step: Step) -> Template:
    spaces, development = namespaces_of(state), state.development
    journal, body = development.journal, state.bodies[-1]
    components = Structure(dict(body.components.names), dict(body.components.structures))
    for name in spaces.names_set_since(body.position):
        meaning = spaces.names.get(name)
        if isinstance(meaning, Broken) and "." not in name:
            components.names[name] = meaning
    constants = [c for c in development.signature.constants[body.place :] if c not in spaces.hidden]
    heads = {target(constant.type).head for constant in constants}
    clauses = {
        clause
        for head in heads
        if isinstance(head, Constant)
        for clause in head.clauses
        if clause.place >= body.place
    }
    for constant in constants:
        journal.put(spaces.hidden, constant, True)
    spaces.restore(body.position)
    journal.pop(state.bodies)
    added = [c for c in constants if c in clauses and _is_for_outer_family(c, body)]
    if added:
        _take_back(state, step, added, body.place)
    return Template(constants, clauses, components)


def _is_for_outer_family(constant: Constant, body: Body) -> bool:
    return not is_family(constant) and family_of(constant.type).place < body.place


def _take_back(state: State, step: Step, added: list[Constant], place: int) -> None:
    """What was proved with these clauses may be false without them, so it all goes with them."""
    development = state.development
    development.signature.withdraw(added, place)
    families = list(dict.fromkeys(family_of(constant.type) for constant in added))
    for family in families:
        # The ledger drops every statement that concerns a family which has changed.
        development.journal.append(development.subordination.growth, Growth(family))
    freezing = development.freezing
    frozen = [family for family in families if freezing.is_frozen(family)]
    if not frozen:
        return
    freezes = dict(freezing.frozen_by.entries)
    state.facts.thaw(frozen, step.span)
    for family, freeze in freezes.items():
        if not freezing.is_frozen(family):
            freezing.freeze([family], freeze.span)
    name = frozen[0].name
    message = f"what this signature adds to `{name}` ends here, and so does all that rests on it"
    found = Diagnostic("freeze", message, step.span, severity="warning")
    found.related.append((freezes[frozen[0]].span, f"this froze `{name}`"))
    if any(c.definition is None and family_of(c.type) is frozen[0] for c in added):
        found.notes.append(f"the signature cannot be copied, as a copy would add to `{name}` again")
    step.diagnostics.append(found)
