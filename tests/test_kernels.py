"""A slice of tests/sweeps/kernels.py, and real configurations by way of the workspace."""

import lzma
from random import Random

import pytest

from configurator.model import presets
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.conftest import needed
from tests.support import debian, kernel
from tests.sweeps import kernel_oracle
from tests.sweeps.kernels import Formula, Sweep


@pytest.mark.parametrize(("version", "architecture"), [("6.12", "riscv"), ("6.1", "mips")])
def test_slice_of_the_sweep(linux, tmp_path, version, architecture):
    linux(version)
    reports = []
    defconfigs = kernel_oracle.defconfigs(version, architecture)[:2]
    tally = Sweep(version, architecture, tmp_path, reports.append).run(defconfigs, [1], [1, 2])
    assert all(passed for _, passed in tally), reports
    assert tally["satisfies the CNF", True] == 7
    assert tally["solver model left unchanged", True] == 2


def test_the_sweep_can_fail(linux, tmp_path):
    linux("6.12")
    sweep = Sweep("6.12", "um", tmp_path, lambda _: None)
    answer = sweep.oracle.preset("allno")
    formula = Formula(sweep.model, [answer.config])
    assert formula.admits(answer.config)
    assert not formula.admits(answer.config + "CONFIG_INET=y\n")
    sweep.compare("preset", "allno", answer, presets.preset(sweep.model, "alldef"))
    sweep.check_solution("spoilt", formula.random_solution(Random(1)) | {"NET": "n", "INET": "y"})
    assert (
        sweep.tally["preset: same .config", False] == sweep.tally["solver model left unchanged", False] == 1
    )


@pytest.mark.parametrize(
    ("architecture", "start"),
    [
        ("x86_64", "arch/x86/configs/x86_64_defconfig"),
        ("arm64", "arch/arm64/configs/defconfig"),
        ("riscv", "arch/riscv/configs/defconfig"),
        ("x86_64", "debian"),
    ],
)
def test_loading_and_saving_gives_the_bytes_of_olddefconfig(linux, tmp_path, architecture, start):
    tree = linux("6.12")
    if start == "debian":
        data = lzma.decompress(needed(debian.debian_config("6.12"), "Debian's configuration").read_bytes())
    else:
        data = (tree / start).read_bytes()
    for path in (tmp_path / ".config", tmp_path / "ours"):
        path.write_bytes(data)
    kernel.make("6.12", tmp_path, f"ARCH={architecture}", "olddefconfig")
    workspace = open_workspace(Settings(tree, config=tmp_path / "ours", arch=architecture))
    workspace.save(workspace.configuration)
    assert (tmp_path / "ours").read_bytes() == (tmp_path / ".config").read_bytes()
