"""The user's settings, from the initialization options and then the workspace's configuration."""

from __future__ import annotations

from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

SECTION = "lfpy"


class Settings:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self.shows_inlay_hints = False

        @server.feature(types.INITIALIZED)
        async def initialized(_: types.InitializedParams) -> None:
            await self._fetch()

        @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
        async def changed(params: types.DidChangeConfigurationParams) -> None:
            # Some editors send the settings along, and others wait to be asked.
            if isinstance(params.settings, dict) and SECTION in params.settings:
                await self._change(params.settings[SECTION])
            else:
                await self._fetch()

    def take(self, section: object) -> None:
        """What `section` leaves out, or gives in the wrong form, stays as it was."""
        wish = section.get("inlayHints") if isinstance(section, dict) else None
        if isinstance(wish, bool):
            self.shows_inlay_hints = wish

    async def _refresh_hints(self) -> None:
        workspace = self._server.client_capabilities.workspace
        if workspace and workspace.inlay_hint and workspace.inlay_hint.refresh_support:
            with suppress(JsonRpcException):
                await self._server.workspace_inlay_hint_refresh_async(None)

    async def _fetch(self) -> None:
        workspace = self._server.client_capabilities.workspace
        if workspace and workspace.configuration:
            params = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
            with suppress(JsonRpcException):
                for section in await self._server.workspace_configuration_async(params) or []:
                    await self._change(section)

    async def _change(self, section: object) -> None:
        before = self.shows_inlay_hints
        self.take(section)
        if self.shows_inlay_hints != before:
            await self._refresh_hints()
