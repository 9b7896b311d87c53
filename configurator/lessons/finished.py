"""Which lessons have been finished. It is a convenience, so a file that cannot be used is no error."""

import contextlib

from configurator.workspace.saving import SaveError, save_text
from configurator.workspace.user_folders import state_folder


class CourseProgress:
    def __init__(self) -> None:
        self._path = state_folder() / "finished-lessons"
        self.finished = self._stored()

    def _stored(self) -> set[str]:
        try:
            return set(self._path.read_text("utf-8", "replace").split())
        except OSError:
            return set()

    def finish(self, name: str) -> None:
        self.finished |= {name, *self._stored()}
        with contextlib.suppress(SaveError):
            save_text(self._path, "".join(f"{each}\n" for each in sorted(self.finished)), keep_old=False)
