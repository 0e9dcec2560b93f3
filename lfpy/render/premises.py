"""A constant read as an inference rule."""

from __future__ import annotations

import os

from lfpy.development.contents import Development
from lfpy.kernel.terms import Constant
from lfpy.syntax.telescope import telescope_of


def rule_name(development: Development, rule: Constant) -> str:
    """Its name, with its place if other rules of the family have the same, as with `-`."""
    origin = development.origins.get(rule)
    siblings = telescope_of(rule).head.clauses
    if origin is None or not any(
        other is not rule and other.name == rule.name for other in siblings
    ):
        return rule.name
    source = origin.span.source
    return f"{rule.name} ({os.path.basename(source.path)}:{source.position(origin.span.start)[0]})"


def premises(development: Development, rule: Constant) -> list[int]:
    """The positions of the binders that nothing depends on, in the order of the source."""
    used = telescope_of(rule).used
    positions = [at for at in range(rule.implicit, len(used)) if not used[at]]
    origin = development.origins.get(rule)
    if origin is not None:
        written = len(used) - rule.implicit
        positions.sort(key=lambda at: origin.part(at - rule.implicit, written).start)
    return positions
