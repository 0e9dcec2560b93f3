"""Reading entries from a terminal, with history and completion."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import is_searching
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

from lfpy.cli.interactive.shell import COMMANDS, Shell
from lfpy.cli.interactive.typed_input import is_whole
from lfpy.kernel.terms import Constant, Pi
from lfpy.running.stack import run_deep
from lfpy.syntax import lexer
from lfpy.syntax.lexer import NAME_PART
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Broken

PROMPT = "?- "
_LAST_WORD = re.compile(f"%?{NAME_PART}*$")


class _Names(Completer):
    """Completes commands, directives, and the names that are in scope now."""

    def __init__(self, shell: Shell) -> None:
        self.shell = shell

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        text = document.text_before_cursor
        if re.fullmatch(r":\S*", text):
            for name, summary in COMMANDS.items():
                if name.startswith(text):
                    yield Completion(name, -len(text), display_meta=summary)
            return
        found = _LAST_WORD.search(text[-200:])
        word = found.group() if found else ""
        names = self.shell.session.state.development.scope.names.entries
        for name in sorted(lexer.KEYWORDS if word.startswith("%") else names):
            meaning = names.get(name)
            if name.startswith(word) and not isinstance(meaning, Broken):
                # A type is written only if the menu comes to show it.
                yield Completion(name, -len(word), display_meta=partial(self._type, meaning))

    def _type(self, meaning: object) -> str:
        if not isinstance(meaning, Constant):
            return ""
        printer, type = Printer(self.shell.session.state.development.scope), meaning.type
        printer.width = 60
        for _ in range(meaning.implicit):
            assert isinstance(type, Pi)
            printer.push(type.name)
            type = type.body
        return run_deep(lambda: printer.show(type))


class _History(FileHistory):
    def store_string(self, string: str) -> None:
        # A full disk must not end the session.
        with suppress(OSError, UnicodeError):
            super().store_string(string)


def _history() -> History:
    """In a file, if there is a place for one."""
    try:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state", "lfpy")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "history").open("ab+").close()
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return _History(folder / "history")


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=~is_searching)
    def _(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif is_whole(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.insert_text("\n")

    return keys


def read_entries(shell: Shell) -> Iterator[str]:
    """Until Ctrl-D. Ctrl-C clears what is typed."""
    session: PromptSession[str] = PromptSession(
        PROMPT,
        multiline=True,
        prompt_continuation=" " * len(PROMPT),
        history=_history(),
        completer=_Names(shell),
        complete_while_typing=False,
        key_bindings=_keys(),
    )
    while True:
        try:
            yield session.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
