"""The index must list just what GNU make does."""

import random

from configurator.model import dotconfig
from tests.kbuild import oracle
from tests.kbuild.random_makefiles import random_folder
from tests.kbuild.toy import opened, random_config, toy_tree
from tests.sweeps.kbuild import compare


def test_a_kernel(linux, kernel_config):
    outcome = compare(linux("6.12"), "x86_64", kernel_config("defconfig"))
    assert (outcome.missed, outcome.extra, outcome.unknown) == ([], [], {})
    assert outcome.listed > 2000


def test_random_makefiles(linux, tmp_path):
    chance, folders = random.Random(1), 20
    files = {"Kbuild": "".join(f"obj-y += f{number}/\n" for number in range(folders))}
    for number in range(folders):
        files |= random_folder(chance, f"f{number}")
    tree = toy_tree(tmp_path, files, linux("6.12") / "scripts")
    for _ in range(3):
        index, configuration = opened(tree, config := random_config(chance))
        compilation = index.compiled(configuration)
        theirs = oracle.compiled_afresh(tree, "toy", dotconfig.write(configuration))
        assert (oracle.in_its_terms(compilation) ^ theirs, compilation.unknown) == (set(), {}), config
        assert len(theirs) > folders
