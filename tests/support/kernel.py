"""A kernel's own `make` targets, run with Debian's ready-made `conf`, so that nothing has to be built."""

import os
import subprocess

from tests.support import debian


def make(version, output, *arguments, environment=None):
    """`make O=output ...`. With its list of host programs emptied, Kbuild takes the conf that it finds."""
    conf = output / "scripts" / "kconfig" / "conf"
    if not conf.exists():
        conf.parent.mkdir(parents=True)
        conf.symlink_to(debian.conf(version))
    command = [
        "make",
        "-s",
        "-C",
        debian.linux(version),
        f"O={output}",
        "hostprogs=",
        "always-y=",
        *arguments,
    ]
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    result = subprocess.run(command, env=inherited | (environment or {}), capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result


def conf_environment(version, output, *arguments):
    """The environment that make gives to conf, which it runs in `output`."""
    recorder = output / "scripts" / "kconfig" / "conf"
    recorder.parent.mkdir(parents=True)
    recorder.write_text("#!/bin/sh\nenv -0 > environment\n")
    recorder.chmod(0o755)
    make(version, output, *arguments, "alldefconfig")
    recorded = os.fsdecode((output / "environment").read_bytes())
    return dict(pair.split("=", 1) for pair in recorded.split("\0") if pair)
