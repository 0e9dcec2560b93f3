"""What the names in a directive stand for."""

from __future__ import annotations

from lfpy.development.contents import Block, BlockUnion, Development
from lfpy.elaborate.failures import FollowOn, Undeclared
from lfpy.kernel.terms import Constant, is_family
from lfpy.syntax.declarations import Word
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.scope import Broken


def _meaning(development: Development, word: Word) -> object:
    meaning = development.scope.names.get(word.text)
    if meaning is None:
        raise Undeclared([word.span])
    if isinstance(meaning, Broken):
        raise FollowOn()
    return meaning


def constant_named(development: Development, word: Word) -> Constant:
    meaning = _meaning(development, word)
    if not isinstance(meaning, Constant):
        raise reject("type", f"`{word.text}` is a block, not a constant", word.span)
    return meaning


def family_named(development: Development, word: Word) -> Constant:
    """A declared or defined family; not an abbreviation, which occurs in no term."""
    meaning = _meaning(development, word)
    if not isinstance(meaning, Constant):
        what = "a block"
    elif not is_family(meaning):
        what = "an object"
    elif meaning.abbreviation:
        what = "an abbreviation"
    else:
        return meaning
    raise reject("type", f"`{word.text}` is {what}, not a type family", word.span)


def declared_family(development: Development, word: Word) -> Constant:
    family = family_named(development, word)
    if family.definition is not None:
        raise reject("type", f"`{word.text}` is defined; name the declared family", word.span)
    return family


def blocks_named(development: Development, words: list[Word]) -> list[Block]:
    """The blocks of a world, with unions flattened and each block once."""
    blocks: dict[Block, None] = {}
    for word in words:
        meaning = _meaning(development, word)
        if isinstance(meaning, Block):
            blocks[meaning] = None
        elif isinstance(meaning, BlockUnion):
            for block in meaning.blocks:
                blocks[block] = None
        else:
            raise reject("worlds", f"`{word.text}` is not a block", word.span)
    return list(blocks)
