import lzma
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import debian, kernel

SHARED = Path(__file__).parents[2] / "shared"
STEERING_VARIABLES = (
    "ARCH",
    "CC",
    "CROSS_COMPILE",
    "LLVM",
    "O",
    "KBUILD_OUTPUT",
    "KCONFIG_CONFIG",
    "CONFIG_",
    "srctree",
)


def needed(thing, name):
    """Skip the test without it. In CI nothing may be missing."""
    if thing is None:
        reason = f"{name} is not here: {debian.HOW_TO_SUPPLY}"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    return thing


@pytest.fixture(scope="session", autouse=True)
def private_environment(tmp_path_factory):
    """No test reads or writes the user's own cache and recovery files."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("XDG_CACHE_HOME", "XDG_STATE_HOME"):
            patch.setenv(name, str(tmp_path_factory.mktemp("xdg")))
        patch.setenv("CONFIGURATOR_TEST_CACHE", str(debian.CACHE))
        for name in STEERING_VARIABLES:
            patch.delenv(name, raising=False)
        yield


@pytest.fixture(scope="session")
def conf():
    """conf("6.12") is the path of that oracle."""
    return lambda dialect: needed(debian.conf(dialect), f"the conf of Linux {dialect}")


@pytest.fixture(scope="session")
def linux(conf):
    """linux("6.12") is the path of that source tree, which must not be written to."""

    def find(version):
        conf(version)
        needed(shutil.which("gcc"), "gcc")
        return needed(debian.linux(version), f"the source of Linux {version}")

    return find


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip(f"the test data in {SHARED} is not here")
    return SHARED


@pytest.fixture(scope="session")
def kernel_config(linux, tmp_path_factory):
    """kernel_config("defconfig") or ("debian") is the text that conf writes for x86_64 on 6.12."""
    made = {}

    def text(base):
        if base not in made:
            linux("6.12")
            output = tmp_path_factory.mktemp("build")
            if base == "debian":
                packed = needed(debian.debian_config("6.12"), "Debian's configuration")
                (output / ".config").write_bytes(lzma.decompress(packed.read_bytes()))
            kernel.make("6.12", output, "ARCH=x86_64", "olddefconfig" if base == "debian" else base)
            made[base] = (output / ".config").read_text()
        return made[base]

    return text


@pytest.fixture
def configurator():
    """Runs the command as a process: configurator("why", "A", cwd=folder)."""

    def run(*arguments, env=None, **options):
        options = {
            "capture_output": True,
            "text": True,
            "errors": "surrogateescape",
            "timeout": 300,
        } | options
        command = [sys.executable, "-m", "configurator", *map(str, arguments)]
        result = subprocess.run(command, env=os.environ | (env or {}), **options)
        assert "Traceback" not in str(result.stderr), result.stderr
        return result

    return run
