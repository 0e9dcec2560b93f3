import pytest
from support import load

from lfpy.loader.search_directives import program_of
from lfpy.running.stack import run_deep
from lfpy.search.queries import read_query

TYPES = {"rationals": "rational", "integers": "integer", "strings": "string", "booleans": "bool"}

PRELUDE = """
%use {domain}.
== : {type} -> {type} -> type.  %infix none 0 ==.
id : X == X.
nat : type.
z : nat.
s : nat -> nat.
f : nat -> {type}.
c : {type}.
"""


class Asker:
    """A domain with an equality and a few uninterpreted constants, ready for queries."""

    def __init__(self, domain, text=""):
        type = TYPES.get(domain.partition("/")[2], domain)
        self.text = PRELUDE.format(domain=domain, type=type) + text
        self.session, report = load(self.text)
        assert [error.message for error in report.errors] == []

    def solutions(self, *goals, limit=10):
        """Of all of `goals`, which are solved from left to right."""

        def work():
            query = read_query(program_of(self.session.state), text)
            return [found for _, found in zip(range(limit), query.solutions(True), strict=False)]

        text = goals[0]
        if len(goals) > 1:
            text = f"({' <- '.join(['goal', *[f'({goal})' for goal in goals]])}) -> goal"
        return run_deep(work)

    def one(self, *goals):
        """The only solution, or `None`."""
        found = self.solutions(*goals)
        assert len(found) <= 1
        return found[0] if found else None

    def answer(self, *goals):
        """The bindings of the only solution, which must be unconditional; or `None`."""
        found = self.one(*goals)
        if found is None:
            return None
        assert found.constraints == []
        return found.texts


@pytest.fixture(scope="session")
def use():
    askers = {}

    def asker(domain, text=""):
        if (domain, text) not in askers:
            askers[domain, text] = Asker(domain, "goal : type.\n" + text)
        return askers[domain, text]

    return asker
