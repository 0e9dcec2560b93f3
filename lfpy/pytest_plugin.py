"""`pytest --lf-signatures DIR`. Every run of pytest imports this, so it imports no more of lfpy."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterable, Iterator

import pytest

_OPTION = "--lf-signatures"
_ADDED = "PYTEST_ADDOPTS"


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("lfpy").addoption(
        _OPTION,
        action="append",
        default=[],
        metavar="DIR",
        help="check the LF developments under DIR, with one test for each theorem",
    )


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_load_initial_conftests(
    early_config: pytest.Config, parser: pytest.Parser, args: list[str]
) -> Iterator[None]:
    # A run that is to be replaced must load no conftest.py, capture nothing and start no plug-in.
    if _must_restart(early_config):
        args[:] = ["--noconftest"]
        if early_config.pluginmanager.has_plugin("capture"):
            args.append("--capture=no")
        early_config.known_args_namespace = parser.parse_known_args(args)
    yield


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config: pytest.Config) -> int | None:
    if not _must_restart(config):
        return None
    with pytest.MonkeyPatch.context() as patch:
        if _ADDED in os.environ:
            patch.setenv(_ADDED, shlex.join(_joined(shlex.split(os.environ[_ADDED]))))
        given = config.invocation_params
        return pytest.main(_joined(given.args), given.plugins)


def _must_restart(config: pytest.Config) -> bool:
    """Whether a DIR stands apart from the option.

    pytest chooses its root and its configuration file before it knows any plug-in's options, and
    has then taken DIR for a path of tests. No hook can undo that, but a new start avoids it.
    """
    lines = (shlex.split(os.environ.get(_ADDED, "")), config.invocation_params.args)
    return any(len(_joined(words)) < len(words) for words in lines)


def _joined(words: Iterable[object]) -> list[str]:
    """`words`, with each `--lf-signatures DIR` as `--lf-signatures=DIR`."""
    joined: list[str] = []
    for word in map(str, words):
        if joined[-1:] == [_OPTION] and not word.startswith("-"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("lf_signatures"):
        from lfpy.pytest_collection import Signatures

        config.pluginmanager.register(Signatures(config), "lfpy-signatures")
