"""`pytest --lf-signatures DIR`. Every run of pytest imports this, so it only adds the option."""

from __future__ import annotations

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("lfpy").addoption(
        "--lf-signatures",
        action="append",
        default=[],
        metavar="DIR",
        help="check the LF developments under DIR, with one test for each theorem",
    )


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("lf_signatures"):
        from lfpy.pytest_collection import Signatures

        config.pluginmanager.register(Signatures(config), "lfpy-signatures")
