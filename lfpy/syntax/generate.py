"""Build the parser's tables from the grammar: `python -m lfpy.syntax.generate`.

This is done ahead of time because importing Lark takes longer than checking a small file.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from lark import Lark
from lark.parsers.lalr_analysis import LALR_Analyzer, Shift

HERE = Path(__file__).parent
HEADER = '''"""LALR tables. Generated from grammar.lark by `python -m lfpy.syntax.generate`."""

# ruff: noqa: E501
# fmt: off
'''


def grammar(**options: Any) -> Lark:
    text = (HERE / "grammar.lark").read_text("utf-8")
    return Lark(text, parser="lalr", start="declaration", **options)


def spellings(lark: Lark) -> dict[str, str]:
    """For each terminal, the text that it stands for."""
    named = {"NAME": "a name", "STRING": "a string", "$END": "the end"}
    return named | {terminal.name: terminal.pattern.value for terminal in lark.terminals}


def tables() -> str:
    """The text of tables.py. States are numbered breadth first, so that it is reproducible."""
    lark = grammar()
    # A strict analysis refuses a conflict, where Lark would silently prefer to shift.
    analysis: Any = LALR_Analyzer(lark.parser.parser_conf, strict=True)
    analysis.compute_lalr()
    table = analysis.parse_table
    spelled = spellings(lark)
    rules = sorted({(str(rule.origin.name), len(rule.expansion)) for rule in lark.rules})
    symbols = [*sorted(spelled.values()), *sorted({name for name, _ in rules})]
    number = {name: symbols.index(text) for name, text in spelled.items()}
    number |= {name: symbols.index(name, len(spelled)) for name, _ in rules}
    states = [table.start_states["declaration"]]
    rows = []
    for state in states:
        row = []
        for symbol, (action, to) in sorted(table.states[state].items()):
            if action is not Shift:
                code = -1 - rules.index((str(to.origin.name), len(to.expansion)))
            else:
                states += [] if to in states else [to]
                code = states.index(to)
            row.append((number[symbol], code))
        rows.append(sorted(row))
    lines = [
        f"TERMINALS = {len(spelled)}",
        f"SYMBOLS = {symbols!r}",
        f"ACCEPT = {states.index(table.end_states['declaration'])}",
        "# For each rule, its symbol and its length.",
        f"RULES: list[tuple[int, int]] = {[(number[name], size) for name, size in rules]!r}",
        "# For each state, pairs of a symbol and an action: a state to enter, or -1 - a rule.",
        "ACTIONS: tuple[tuple[int, ...], ...] = (",
        *(f"    {tuple(item for pair in row for item in pair)!r}," for row in rows),
        ")",
    ]
    return HEADER + "\n".join(lines) + "\n"


if __name__ == "__main__":
    (HERE / "tables.py").write_text(tables(), "utf-8")
