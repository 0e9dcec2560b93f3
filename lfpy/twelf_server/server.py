"""The commands of Twelf's server."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator

import lfpy
from lfpy.development.contents import Block, BlockUnion
from lfpy.explain.output.as_text import visible
from lfpy.kernel.budget import CancelledError, LimitError
from lfpy.kernel.terms import Constant
from lfpy.loader.files import CONFIGURATION, members
from lfpy.loader.state import Options
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.lexer import END, tokenize
from lfpy.syntax.printer import Printer, declaration_text
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from lfpy.twelf_server import printing, tex_listing
from lfpy.twelf_server.console import AbortError, Console, decode_command
from lfpy.twelf_server.printing import clause_text
from lfpy.twelf_server.settings import Settings
from lfpy.twelf_server.stepwise_load import Loader
from lfpy.twelf_server.top import answer_queries, read_to_dot

VERSION = f"Twelf 1.7.1 protocol, served by lfpy {lfpy.__version__}"
Show = Callable[[Constant, Printer], str]


class Server:
    """Call `serve` under `run_deep`."""

    def __init__(self, console: Console, options: Options) -> None:
        self._console = console
        self._options = options
        self._settings = Settings()
        self._settings.set("unsafe", "true" if options.unsafe else "false")
        self._loader = Loader(console, self._settings, options)
        self._members: list[tuple[str, Span | None]] | None = None
        self._folder = ""  # The working directory when the configuration was read.
        self._loaded: list[object] = []  # The stamps of its first files, as they were loaded.
        points = self._loader.points
        self._commands: dict[str, tuple[str, Callable[..., None], str]] = {
            "set": ("PARAMETER VALUE", self._set, "set a parameter"),
            "get": ("PARAMETER", self._get, "print a parameter"),
            "reset": ("", self._loader.reset, "empty the signature"),
            "loadFile": ("FILE", self._loader.load_file, "add a file to the signature"),
            "readDecl": ("", self._read_declaration, "add the declaration on the next lines"),
            "Config.read": ("[FILE]", self._read, "remember a configuration"),
            "Config.load": ("", self._load, "reset, and load the configuration"),
            "Config.append": ("", self._append, "load it from the first changed file on"),
            "make": ("[FILE]", self._make, "read a configuration and load it"),
            "decl": ("NAME", self._declaration, "print a declaration"),
            "top": ("", self._top, "answer queries, until `%.`, or `q` at `More?`"),
            "Table.top": ("", lambda: self._top(True), "the same, with tabled search"),
            "Print.sgn": ("", lambda: self._print(declaration_text), "print the signature"),
            "Print.prog": ("", lambda: self._print(clause_text), "print it as clauses"),
            "Print.TeX.sgn": ("", lambda: self._print_tex(declaration_text), "`Print.sgn` in TeX"),
            "Print.TeX.prog": ("", lambda: self._print_tex(clause_text), "`Print.prog` in TeX"),
            "Print.subord": ("", self._subordination, "print the subordination relation"),
            "Print.domains": ("", self._domains, "print the constraint domains"),
            "Trace.trace": ("[NAME...]", points.traced.choose, "trace these families and clauses"),
            "Trace.traceAll": ("", points.traced.choose_all, "trace all"),
            "Trace.untrace": ("", points.traced.clear, "trace none"),
            "Trace.break": ("[NAME...]", points.breaks.choose, "stop at these"),
            "Trace.breakAll": ("", points.breaks.choose_all, "stop at all"),
            "Trace.unbreak": ("", points.breaks.clear, "stop at none"),
            "Trace.show": ("", lambda: console.say(str(points)), "print these choices"),
            "Trace.reset": ("", points.reset, "undo them, and reset `Trace.detail`"),
            "Timers.check": ("", self._check_timers, "print the time spent"),
            "Timers.reset": ("", self._reset_timers, "set it to zero"),
            "Timers.show": ("", self._show_timers, "do both"),
            "OS.chDir": ("FOLDER", os.chdir, "change the working directory"),
            "OS.getDir": ("", lambda: console.say(os.getcwd()), "print it"),
            "version": ("", lambda: console.say(VERSION), "print the version"),
            "help": ("", self._help, "print this list"),
        }

    def serve(self) -> None:
        self._console.say(VERSION)
        self._console.reply(True)
        while True:
            try:
                line = self._console.read_line()
                name, _, argument = decode_command(line).strip().replace("\t", " ").partition(" ")
                if not line or name in ("quit", "OS.exit"):
                    return
                if name:
                    self._console.reply(self._try(name, argument.strip()))
            except CancelledError:
                self._console.say("\ninterrupt")
                self._console.reply(True)

    def _try(self, name: str, argument: str) -> bool:
        try:
            self._run(name, argument)
        except (CancelledError, BrokenPipeError):
            raise
        except RejectedError as error:
            self._console.say(printing.error_text(error.diagnostic))
        except AbortError as error:
            if str(error):
                self._console.say(visible(str(error)))
        except (OSError, ValueError, LimitError, MemoryError) as problem:
            self._console.say(visible(f"Server error: {str(problem) or 'out of memory'}"))
        except Exception as problem:
            self._console.say(f"Server error: {problem!r}; this is a fault of lfpy")
        else:
            return True
        return False

    def _run(self, name: str, argument: str) -> None:
        if name not in self._commands:
            raise AbortError(f"Server error: Unrecognized command `{name}'")
        wanted, command, _ = self._commands[name]
        if argument and not wanted:
            raise AbortError(f"Server error: `{name}' takes no argument")
        if not argument and wanted and not wanted.startswith("["):
            raise AbortError(f"Server error: `{name}' needs {wanted}")
        command(*([argument] if argument else []))

    @property
    def _scope(self) -> Scope:
        return self._loader.session.state.development.scope

    def _set(self, argument: str) -> None:
        name, _, value = argument.partition(" ")
        self._settings.set(name, value.strip())
        self._options.unsafe = self._settings.is_on("unsafe")
        self._options.auto_freeze = self._settings.is_on("autoFreeze")

    def _get(self, name: str) -> None:
        self._console.say(self._settings.get(name))

    def _read_declaration(self) -> None:
        tokens = tokenize(read_to_dot(self._console))
        if tokens.kinds[0] == END:
            raise AbortError("Server error: `readDecl' found no declaration")
        self._loader.load_declaration(tokens, 0)

    def _read(self, path: str = CONFIGURATION) -> None:
        self._members = list(members(["./-" if path == "-" else path]))
        self._folder, self._loaded = os.getcwd(), []
        if self._settings.chatter > 1:
            self._console.say(f"[Opening file {path}]\n[Closing file {path}]")

    def _load(self) -> None:
        self._loader.reset()
        self._loaded = []
        self._append()

    def _append(self) -> None:
        if self._members is None:
            self._read()
        folder = "" if self._folder == os.getcwd() else self._folder
        for number, (listed, listed_at) in enumerate(self._members or []):
            path = os.path.join(folder, listed)
            stamp = _stamp(path)
            if self._loaded[number : number + 1] != [stamp]:
                del self._loaded[number:]
                self._loader.load_file(path, listed_at)
                self._loaded.append(stamp)

    def _make(self, path: str = CONFIGURATION) -> None:
        self._read(path)
        self._load()

    def _declaration(self, name: str) -> None:
        meaning = self._scope.names.get(name)
        if isinstance(meaning, Constant):
            text = printing.constant_text(meaning, self._settings.printer(self._scope))
            self._console.say(self._settings.wrapped(text))
        elif isinstance(meaning, Block | BlockUnion):
            self._console.say(self._settings.wrapped(printing.directive_text(meaning.origin.span)))
        else:
            raise AbortError(f"{name} has not been declared")

    def _top(self, is_tabled: bool = False) -> None:
        with self._loader.searching():
            answer_queries(self._console, self._settings, self._loader.session.state, is_tabled)

    def _domains(self) -> None:
        from lfpy.domains.use import NAMES

        self._console.say("\n".join(NAMES))

    def _listing(self, show: Show, *keywords: str) -> Iterator[tuple[str, Constant | None]]:
        """The text of each constant, and of each directive with one of `keywords`."""
        settings = self._settings
        for step in self._loader.session.state.steps:
            if step.keyword in keywords:
                yield settings.wrapped(printing.directive_text(step.span)), None
            for constant in step.constants:
                yield settings.wrapped(show(constant, settings.printer(self._scope))), constant

    def _print(self, show: Show) -> None:
        for text, _ in self._listing(show, "block", "infix", "prefix", "postfix"):
            self._console.write(f"{text}\n")

    def _print_tex(self, show: Show) -> None:
        def as_definition(constant: Constant, printer: Printer) -> str:
            return show(constant, printer).removeprefix("%abbrev ")

        self._console.say(tex_listing.START)
        for text, constant in self._listing(as_definition, "block"):
            self._console.write(f"{tex_listing.in_tex(text, self._scope, constant)}\n")
        self._console.say(tex_listing.END)

    def _subordination(self) -> None:
        for line in printing.subordination_lines(self._loader.session.state.development):
            self._console.write(f"{line}\n")

    def _check_timers(self) -> None:
        seconds = self._loader.seconds
        for name, spent in [*seconds.items(), ("Total", sum(seconds.values()))]:
            self._console.say(f"{name:<14}: Real = {spent:.3f}")

    def _reset_timers(self) -> None:
        self._loader.seconds = dict.fromkeys(self._loader.seconds, 0.0)

    def _show_timers(self) -> None:
        self._check_timers()
        self._reset_timers()

    def _help(self) -> None:
        self._console.say("Commands:")
        for name, (wanted, _, purpose) in self._commands.items():
            self._console.say(f"  {f'{name} {wanted}':<23}{purpose}")
        self._console.say(f"  {'quit, OS.exit':<23}leave")
        self._console.say("Parameters:")
        self._console.say("  chatter, unsafe, autoFreeze, Trace.detail, Table.strengthen")
        self._console.say("  Print.implicit, Print.depth, Print.length, Print.indent, Print.width")


def _stamp(path: str) -> object:
    try:
        status = os.stat(path)
    except OSError:
        return object()  # Equal to no other, so that loading meets the fault.
    return status.st_mtime_ns, status.st_size, status.st_ino
