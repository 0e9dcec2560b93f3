"""Gives back the memory of declarations that a long-lived process is done with."""

from __future__ import annotations

from lfpy.development.contents import Development
from lfpy.kernel.terms import TYPE
from lfpy.loader.state import Step


def release(development: Development, steps: list[Step]) -> None:
    """Empty `steps`, whose constants must never be used again."""
    if steps:
        development.sharing.clear()
    while steps:
        for constant in steps.pop().constants:
            development.origins.pop(constant, None)
            development.shapes.classifiers.pop(constant, None)
            development.shapes.values.pop(constant, None)
            development.subordination.directly_above.pop(constant, None)
            # Compiled terms are hidden from the garbage collector, so their cycles must be cut.
            constant.atom, constant.clauses, constant.memo = TYPE, [], None
            # Freeing one constant must not free the next, to any depth.
            constant._type, constant.definition = TYPE, None
