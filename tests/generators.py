"""Random well-typed terms over one small signature, for the property tests."""

from hypothesis import strategies as st
from support import load

from lfpy.kernel.terms import App, Lam, variable

SIGNATURE = """
tm : type.
a : tm.  b : tm.
f : tm -> tm.
pair : tm -> tm -> tm.
lam : (tm -> tm) -> tm.
+ : tm -> tm -> tm.   %infix left 5 +.
^ : tm -> tm -> tm.   %infix right 5 ^.
* : tm -> tm -> tm.   %infix left 7 *.
== : tm -> tm -> tm.  %infix none 3 ==.
~ : tm -> tm.         %prefix 6 ~.
? : tm -> tm.         %prefix 5 ?.
! : tm -> tm.         %postfix 5 !.
twice = [x] pair x x.
holds : tm -> type.
"""
ARITIES = {"a": 0, "b": 0, "f": 1, "pair": 2, "twice": 1, "lam": 1}
OPERATORS = {"+": 2, "^": 2, "*": 2, "==": 2, "~": 1, "?": 1, "!": 1}

DEVELOPMENT = load(SIGNATURE)[0].state.development


def constant(name):
    return DEVELOPMENT.scope.lookup(name)


@st.composite
def terms(draw, depth=0, size=4, heads=ARITIES, unknowns=()):
    """A term of type `tm` under `depth` binders. Each of `unknowns` is a head and an arity."""

    def smaller(inner=depth):
        return draw(terms(inner, size - 1, heads, unknowns))

    choices = [name for name, arity in heads.items() if size > 0 or not arity]
    choices += [*range(depth), *[u for u in unknowns if size > 0 or not u[1]]]
    choice = draw(st.sampled_from(choices))
    if isinstance(choice, int):
        return variable(choice, [])
    if isinstance(choice, tuple):
        head, arity = choice
        if depth >= arity and draw(st.integers(0, 4)):
            indices = draw(st.permutations(range(depth)))[:arity]
            return App(head, [variable(index, []) for index in indices])
        return App(head, [smaller() for _ in range(arity)])
    if choice == "lam":
        name = draw(st.sampled_from(["x", "y", "a", "_", "+"]))
        return App(constant("lam"), [Lam(name, smaller(depth + 1))])
    return App(constant(choice), [smaller() for _ in range(heads[choice])])
