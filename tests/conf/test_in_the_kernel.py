"""The stand-in in the place of scripts/kconfig/conf."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import kernel, standin


def test_targets_of_make(linux, tmp_path):
    linux("6.12")
    results = []
    for name in ("real", "ours"):
        output = tmp_path / "build"
        if name == "ours":
            standin.install(output)
        runs = [kernel.make("6.12", output, "ARCH=x86_64", "defconfig")]
        lines = (output / ".config").read_text().splitlines(keepends=True)
        (output / ".config").write_text("".join(line for line in lines if "CONFIG_NETFILTER_X" not in line))
        runs += [kernel.make("6.12", output, "ARCH=x86_64", each) for each in ("helpnewconfig", "syncconfig")]
        made = [output / ".config", output / ".config.old", *(output / "include").rglob("*")]
        results.append({path: path.read_bytes() for path in made if path.is_file()})
        results[-1]["said"] = [(run.stdout, run.stderr) for run in runs]
        output.rename(tmp_path / name)
    theirs, ours = results
    assert len(theirs) > 1000
    assert [name for name in theirs | ours if theirs.get(name) != ours.get(name)] == []


@pytest.mark.parametrize("version", ["6.1", "6.12"])
def test_the_kernels_own_tests(linux, tmp_path, version):
    tests = linux(version) / "scripts" / "kconfig" / "tests"
    result = subprocess.run(
        [
            sys.executable,
            "-B",
            "-m",
            "pytest",
            "-p",
            "no:cacheprovider",
            "-p",
            "tests.conf.forked_conf",
            tests,
        ],
        cwd=tmp_path,
        env={"PATH": os.environ["PATH"], "PYTHONPATH": str(Path(__file__).parents[2])},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout
    assert int(re.search(r"(\d+) passed", result.stdout)[1]) >= 20
