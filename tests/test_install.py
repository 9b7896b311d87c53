"""The package works when installed outside the checkout, from a wheel and from git."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[1]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_has_all_its_files_and_answers(tmp_path, source):
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, CHECKOUT)
        (requirement,) = tmp_path.glob("*.whl")
    elif (CHECKOUT / ".git").exists():
        requirement = f"git+{CHECKOUT.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    site = tmp_path / "site"
    flags = ("--no-deps", "--no-build-isolation", "--no-index", "--no-compile", "--target", site)
    run(sys.executable, "-m", "pip", "install", *flags, requirement)

    # -S keeps out the hook that makes the checkout importable.
    libraries = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    installed = (sys.executable, "-S", site / "bin" / "configurator")
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": libraries}}
    (tmp_path / "Kconfig").write_text('config A\n\tbool "a"\nconfig B\n\tbool "b"\n\tdepends on A\n')
    assert "set A=y, then B=y" in run(*installed, "why", "B", **options)
    assert "p cnf" in run(*installed, "export", "-C", site / "configurator" / "demo", **options)
    data = {path.suffix for path in (site / "configurator").rglob("*")}
    assert {".lark", ".tcss", ".typed", ".toml"} <= data
