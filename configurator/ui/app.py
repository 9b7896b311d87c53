"""The full-screen interface to a workspace."""

from collections.abc import Sequence

from configurator.ui.appearance import Appearance
from configurator.ui.base_app import BaseApp
from configurator.ui.screens.main import MainScreen
from configurator.workspace.workspace import Workspace


class ConfiguratorApp(BaseApp):
    TITLE = "configurator"

    def __init__(
        self, workspace: Workspace, warnings: Sequence[str] = (), appearance: Appearance | None = None
    ) -> None:
        super().__init__(appearance)
        self._workspace = workspace
        self._warnings = warnings

    def get_default_screen(self) -> MainScreen:
        self.main = MainScreen(self._workspace, self._warnings)
        return self.main
