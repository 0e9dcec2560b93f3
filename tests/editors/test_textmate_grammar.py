"""The grammar for VS Code calls a comment just what the lexer skips."""

import json
import re
from pathlib import Path

import pytest

from lfpy.syntax.decoding import from_text
from lfpy.syntax.lexer import tokenize

FILE = Path(__file__).parents[2] / "editors" / "vscode" / "twelf.tmLanguage.json"
GRAMMAR = json.loads(FILE.read_text(encoding="utf-8"))
SAMPLES = [
    "a : type. % one\n%% two\n%\n%mode a.\n",
    "a : type.\n%{ one %{ two }%\nthree }% b : a.\n",
    "a : type.\n%.\nb : a.\n\n}% %mode a.\n",
    "a : type. %. b : a.\nc : a.\n",
    "a : type. % it ends %. here\nb : a.\n",
    "a : type. %%.\nb : a.\n",
    "a : type. %{ closed }%.\nb : a.\n",
    'a = "%." .\nb : a.\n',
]


def rules_of(rule):
    included = GRAMMAR["repository"]
    return [included.get(r.get("include", "")[1:], r) for r in rule.get("patterns", [])]


def outside_comments(text):
    """What TextMate's algorithm leaves of `text`: in each line the earliest match wins."""
    kept, stack = "", [GRAMMAR]
    for line in text.splitlines(keepends=True):
        at = 0
        while at < len(line):
            top = stack[-1]
            choices = [(top["end"], None)] if "end" in top else []
            choices += [(rule.get("match") or rule["begin"], rule) for rule in rules_of(top)]
            found = [(m, rule) for p, rule in choices if (m := re.compile(p).search(line, at))]
            in_comment = top.get("name", "").startswith("comment")
            if not found:
                kept += "" if in_comment else line[at:]
                break
            match, rule = min(found, key=lambda pair: pair[0].start())
            if not in_comment:
                is_comment = rule.get("name", "").startswith("comment")
                kept += line[at : match.start() if is_comment else match.end()]
            if rule is None:
                stack.pop()
            elif "begin" in rule:
                stack.append(rule)
            at = match.end()
    return "".join(kept.split())


@pytest.mark.parametrize("text", SAMPLES)
def test_all_but_the_tokens_is_comment(text):
    tokens = tokenize(from_text("sample.elf", text))
    spans = zip(tokens.starts, tokens.ends, strict=True)
    assert outside_comments(text) == "".join(text[start:end] for start, end in spans)


def test_the_end_of_input_holds_in_a_block_comment_too():
    assert outside_comments("a : type. %{ open %. }%\nb : a.\n") == "a:type."
