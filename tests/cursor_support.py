"""Asking the language server's features directly, with no client."""

from lfpy.loader.configurations import Configuration, Member
from lfpy.loader.state import Options
from lfpy.lsp.project import Project
from lfpy.running.stack import run_deep
from lfpy.syntax.source import Source


def at_cursor(text, answer):
    """Load `text`, and call `answer` with the project, the file and the offset of the `‸`."""
    project = Project(Configuration("", {"test.elf": Member("test.elf")}), Options(unsafe=True))

    def work():
        project.update({"test.elf": Source("test.elf", text.replace("‸", ""))})
        while not project.is_loaded:
            project.advance()
        return answer(project, project.files[0], text.index("‸"))

    return run_deep(work)
