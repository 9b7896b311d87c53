"""The whole path, checked by conf: on the demo, under random keys, and on a real kernel."""

import os
import subprocess
from pathlib import Path
from random import Random

import pytest

from configurator.ui import actions
from configurator.ui.screens.editors import PathEditor
from configurator.ui.screens.main import MainScreen
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support import kernel
from tests.ui.driving import DEMO, SMALL, opened

PRESSES = 1000
SEEDS = int(os.environ.get("SEEDS", 1))
NEVER_PRESSED = ("quit", "suspend")
OFTEN = (
    ["down"] * 8
    + ["enter"] * 8
    + ["space"] * 6
    + ["escape"] * 5
    + ["up", "y", "m", "n", "z"] * 2
    + list("0159")
)


def olddefconfig(conf, config):
    """What conf makes of a file for the demo, and what it says meanwhile."""
    environment = os.environ | {"srctree": str(DEMO), "KCONFIG_CONFIG": str(config)}
    result = subprocess.run(
        [conf, "--olddefconfig", "Kconfig"], env=environment, capture_output=True, text=True, check=True
    )
    return config.read_text(), result.stderr


def test_conf_reads_the_demo_without_a_warning_and_gives_the_same_defaults(conf, config):
    assert olddefconfig(conf("6.12"), Path("theirs")) == (config.read_text(), "")
    assert 60 <= len(open_workspace(Settings(path=DEMO)).configuration.model.stored_options()) <= 100


@pytest.mark.parametrize("seed", range(SEEDS))
async def test_random_keys_never_crash_and_save_what_conf_leaves_unchanged(demo, conf, seed):
    random = Random(seed)
    table = [*actions.MOTIONS, *(action for group in MainScreen.ACTIONS.values() for action in group)]
    keys = [action.keys.split()[0] for action in table if action.name not in NEVER_PRESSED] + OFTEN
    configurations, dialogs = set(), set()
    async with demo(size=SMALL) as user:
        app = user.app
        # Some keys end the app, by way of the palette or of a question; here it must go on.
        app.exit = lambda: None
        for _ in range(PRESSES):
            key = random.choice(keys)
            if isinstance(app.screen, PathEditor) and key == "/":
                key = "_"  # files stay in the test's folder
            if app.screen.editor and random.random() < 0.25:
                key = random.choice(("enter", "escape"))
            await user.hit(key)
            if user.dialog and user.dialog.startswith("To get"):
                await user.settle()
            configurations.add(frozenset(user.session.configuration.user.items()))
            dialogs.add(type(app.screen))
        while user.dialog:
            await user.press("escape")
        await user.press("S", *"final.config", "enter")
        del app.exit
    assert len(configurations) > 20 and len(dialogs) > 7
    saved = Path("final.config").read_text()
    assert olddefconfig(conf("6.12"), Path("final.config"))[0] == saved


async def test_why_and_fix_preempt_rt_on_linux(linux, kernel_config, tmp_path):
    build = tmp_path / "build"
    build.mkdir()
    config = build / ".config"
    config.write_text(kernel_config("defconfig"))
    async with opened(linux("6.12"), None, SMALL, output=build) as user:
        assert "notice" not in user.text
        await user.go_to("PREEMPT_RT")
        await user.press("w")
        assert "EXPERT is n" in user.text and "kernel/Kconfig.preempt:" in user.text
        await user.press("enter", "s", "y", "q")
        assert user.has_quit
    saved = config.read_text()
    assert "CONFIG_PREEMPT_RT=y\n" in saved
    kernel.make("6.12", build, "ARCH=x86_64", "olddefconfig")
    assert config.read_text() == saved


async def test_a_file_for_another_architecture_says_so(linux, kernel_config, tmp_path):
    config = tmp_path / ".config"
    config.write_text(kernel_config("defconfig"))
    async with opened(linux("6.12"), config, arch="arm64") as user:
        assert "made for another architecture: x86_64" in user.text
        await user.press("!")
        assert "here it is arm64" in user.text and "loses" in user.text
