"""The compiled build keeps dead lists for reuse. No other code may be able to tell."""

import gc

from lfpy.kernel.journal import Change
from lfpy.kernel.terms import TYPE
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.source import Source
from lfpy.unify.unknowns import Rigid


def test_a_list_made_during_a_collection_outlives_it():
    source, made = Source("", ""), []

    class Name(str):
        def __del__(self):
            made.append(Tokens(source))
            made[0].add(1, "a", 0, 1)

    gc.collect()
    held = [Tokens(source) for _ in range(300)]  # They use up the lists that were kept.
    cycle = Change({}, None, None, None)
    # Freeing the cycle drops this list, and then runs the finaliser, before the list's own turn.
    cycle.place, cycle.key, cycle.new = [], Rigid(Name("x"), TYPE), cycle
    del cycle
    gc.collect()
    assert (made[0].kinds, made[0].texts, held[0].kinds) == ([1], ["a"], [])


def test_a_list_that_the_collector_has_shown_is_not_used_again():
    source = Source("", "")
    Tokens(source)
    shown = {id(found): found for found in gc.get_objects() if type(found) is list}
    assert id(Tokens(source).kinds) not in shown


def test_a_cycle_through_a_reused_list_is_collected():
    source, freed = Source("", ""), []

    class Name(str):
        def __del__(self):
            freed.append(True)

    Tokens(source)
    tokens = Tokens(source)
    tokens.texts.append(Name("x"))
    tokens.kinds.append(tokens)
    del tokens
    gc.collect()
    assert freed
