"""One pass through every library that we depend on. `make lowest` runs it at their lowest versions."""

import pytest

from configurator.cli.main import run
from tests.support.trees import SMALL, write
from tests.ui.driving import opened


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ("why FAST", 0, "EXPERT"),
        ("why FASR", 2, "FAST"),
        ("fix FAST=y SLOTS=20 --apply", 0, "EXPERT=y"),
        ("fix NEVER=y", 1, "MISSING"),
        ("lint", 1, "NEVER"),
        ("export", 0, "p cnf"),
    ],
)
def test_a_command_afresh_and_from_the_cache(tmp_path, capsys, arguments, status, said):
    write(tmp_path, {"Kconfig": SMALL})
    for _ in range(2):
        (tmp_path / ".config").unlink(missing_ok=True)
        assert run([*arguments.split(), "-C", str(tmp_path)]) == status
        assert said in "".join(capsys.readouterr())


async def test_the_interface(tmp_path):
    write(tmp_path, {"Kconfig": SMALL})
    async with opened(tmp_path, tmp_path / ".config") as user:
        await user.go_to("EXPERT")
        await user.press("y")
        assert "Fast path" in user.text
        await user.press("s", "y")
    assert "CONFIG_EXPERT=y" in (tmp_path / ".config").read_text()
