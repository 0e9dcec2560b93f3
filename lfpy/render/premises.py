"""A constant read as an inference rule."""

from __future__ import annotations

from lfpy.elaborate.development import Development
from lfpy.kernel.telescope import telescope_of
from lfpy.kernel.terms import Constant


def premises(development: Development, rule: Constant) -> list[int]:
    """The positions of the binders that nothing depends on, in the order of the source."""
    used = telescope_of(rule).used
    positions = [at for at in range(rule.implicit, len(used)) if not used[at]]
    origin = development.origins.get(rule)
    if origin is not None:
        written = len(used) - rule.implicit
        positions.sort(key=lambda at: origin.part(at - rule.implicit, written).start)
    return positions
