"""A tree that is no kernel. Its own conf would have to be built, so 4.11's stands in for it."""

import os
import subprocess
from random import Random

import pytest

from configurator.model import dotconfig
from configurator.model.accidents import as_conf_writes
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.conftest import needed
from tests.support import debian


@pytest.mark.parametrize("architecture", ["arm", "mips", "x86_64"])
def test_the_same_bytes_from_parts_of_random_configurations(conf, tmp_path, architecture):
    tree = needed(debian.uclibc(), "uClibc-ng")
    config = tmp_path / ".config"
    workspace = open_workspace(Settings(tree, config, arch=architecture))
    assert workspace.model.project.prefix == ""

    def written(mode, seed):
        variables = {"srctree": str(tree), "CONFIG_": "", "KCONFIG_SEED": str(seed)}
        variables |= {
            "ARCH": architecture,
            "VERSION": tree.name.removeprefix("uClibc-ng-"),
            "PATH": os.defpath,
        }
        command = [conf("4.11"), mode, "extra/Configs/Config.in"]
        subprocess.run(command, cwd=tmp_path, env=variables, check=True, capture_output=True)
        return config.read_text()

    for seed in range(1, 6):
        random = Random(seed)
        part = "".join(
            line for line in written("--randconfig", seed).splitlines(True) if random.random() < 0.7
        )
        config.write_text(part)
        ours = dotconfig.write(as_conf_writes(dotconfig.load(part, workspace.model)))
        assert ours == written("--olddefconfig", seed)
        assert ours.count("\n") > 100
